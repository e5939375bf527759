using System.Text.Json;
using Earshot.Compiling;
using Earshot.Readers.Lists;
using Earshot.Text;

namespace Earshot.Control;

/// <summary>What an order has to say besides that it was carried out.</summary>
internal sealed record Remarks(IReadOnlyList<string> Warnings, IReadOnlyList<string> Guesses);

/// <summary>
/// The run-time control of a stream: it carries out orders, from any thread. A list is compiled while the stream goes
/// on; only the change itself holds the <see cref="StreamLock"/>.
/// </summary>
/// <param name="compilation">What the stream's model was made from; null if it was read as a model.</param>
internal sealed class Controller(RecognitionStream stream, Compilation? compilation)
{
    public const string NoLists = "a compiled model has no lists to replace; give its grammar instead";

    /// <summary>Held while a grammar is made from the present one, so that no change is lost under another.</summary>
    private readonly Lock _compiling = new();

    /// <summary>The lists that orders have replaced, by their names in the grammar.</summary>
    private readonly Dictionary<string, IReadOnlyList<ListItem>> _ordered = [];

    private Compilation? _compilation = compilation;

    /// <summary>Whoever feeds or polls the stream holds it, if orders come from another thread.</summary>
    public Lock StreamLock { get; } = new();

    /// <summary>Carries out an order in JSON, and replies with an event: ok or error.</summary>
    /// <param name="reply">An ok comes under the lock, and so between the events before and after the change.</param>
    /// <returns>The fault, or null if there is none.</returns>
    public string? Answer(string line, Action<string> reply)
    {
        string? id = null;
        try
        {
            var fields = JsonFields.Parse(line, "an order");
            id = fields.Find("id") is JsonElement given ? JsonText.Of(given) : null;
            Obey(Order.Read(fields), remarks => reply(EventJson.Ok(id, remarks)));
            return null;
        }
        catch (InputException fault)
        {
            reply(EventJson.Error(id, fault.Message));
            return fault.Message;
        }
    }

    /// <param name="done">Is called under the lock, once the change is made.</param>
    /// <exception cref="InputException">The order is faulty. Nothing has changed.</exception>
    public void Obey(Order order, Action<Remarks> done)
    {
        if (order.List is null)
        {
            Apply(order, changed: null, [], done);
            return;
        }

        lock (_compiling)
        {
            Compilation present = _compilation ?? throw new InputException(NoLists);
            (string name, List<string> warnings) = (present.ListNamed(order.List), []);
            ListItem[] items = order.Items ?? ListFile.Read(order.File!);
            Apply(order, present.WithList(name, items, warnings.Add), warnings, done);
            _ordered[name] = items;
        }
    }

    /// <summary>
    /// Goes on with another grammar or model. It keeps the lists that orders gave, unless it has its own.
    /// </summary>
    /// <param name="given">The names of its own.</param>
    /// <param name="commit">Is called under the lock just before the change. If it throws, there is none.</param>
    /// <exception cref="InputException">The stream cannot go on with it. Nothing has changed.</exception>
    public void Replace(
        Model model, Compilation? changed, IEnumerable<string> given, RecognizerOptions options, Action commit)
    {
        lock (_compiling)
        {
            string[] kept = [.. _ordered.Keys.Except(given, StringComparer.OrdinalIgnoreCase)
                .Where(name => changed?.HasList(name) is true)];
            foreach (string name in kept)
            {
                changed = changed!.WithList(name, _ordered[name], warn: _ => { });
            }

            lock (StreamLock)
            {
                (Model oldModel, RecognizerOptions oldOptions) = (stream.Model, stream.Options);
                Switch(changed?.Model ?? model, options);
                try
                {
                    commit();
                }
                catch (InputException)
                {
                    Switch(oldModel, oldOptions);
                    throw;
                }
            }

            _compilation = changed;
            Array.ForEach([.. _ordered.Keys.Except(kept)], name => _ordered.Remove(name));
        }
    }

    private void Apply(Order order, Compilation? changed, List<string> warnings, Action<Remarks> done)
    {
        lock (StreamLock)
        {
            string[]? intents = IntentNames.Resolve(changed?.Model ?? stream.Model, order.Intents, "intents");
            if (changed is not null)
            {
                Switch(changed.Model, stream.Options);
                _compilation = changed;
            }

            if (order.Seconds is double seconds)
            {
                stream.Ask(intents, TimeSpan.FromSeconds(seconds), order.Subject);
            }
            else if (order.Intents is not null)
            {
                stream.Activate(intents);
            }

            if (order.Wakes)
            {
                stream.Wake();
                warnings.AddRange(
                    stream.HasWakePhrase ? [] : ["there is no wake phrase, so commands count at any time"]);
            }

            done(new Remarks(warnings, changed?.Guesses ?? []));
        }
    }

    private void Switch(Model model, RecognizerOptions options)
    {
        if (!stream.Model.SoundsLike(model.For(options)))
        {
            throw new InputException("the acoustic model is another than at the start; restart to use it");
        }

        if (options.WakePhrase is string wake && model.Grammar.FindPhrase(wake) is null)
        {
            throw new InputException($"the grammar would lose the wake phrase \"{wake}\"; keep it among the items");
        }

        InputException.Guard("the grammar", () => stream.Switch(model, options));
    }
}
