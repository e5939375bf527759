using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Compiling;
using Earshot.Control;
using Earshot.Host.Actions;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary>The options that choose a model, or a grammar to compile into one.</summary>
internal sealed class ModelArguments
{
    private readonly Option<string> _model = OptionKinds.Location(
        "--model",
        "FILE",
        "An .earshot model [default: the built-in one for yes, no, up, down, left, right, stop, go]");

    private readonly Option<string> _grammar = OptionKinds.Location(
        "--grammar", "FILE", "Compile this now, in place of a model: JSGF, phrases, or Rhasspy's or Home Assistant's");

    private readonly Option<string[]> _dictionaries = GrammarArguments.CreateDictionaryOption();
    private readonly GrammarArguments _arguments;

    public ModelArguments(Command command)
    {
        command.Add(_model);
        command.Add(_grammar);
        _arguments = new GrammarArguments(command);
        command.Add(_dictionaries);
        _grammar.Validators.Add(result =>
        {
            if (result.GetResult(_model) is not null)
            {
                result.AddError("--model and --grammar each say what can be said; give only one");
            }
        });
    }

    public bool HasGrammar(ParseResult call) => call.GetValue(_grammar) is not null;

    /// <summary>That of the model or the grammar; null if neither option is given.</summary>
    public string? Path(ParseResult call) => call.GetValue(_model) ?? call.GetValue(_grammar);

    /// <summary>The options that make another run of the program load the same model.</summary>
    public string[] Repeat(ParseResult call) =>
    [
        .. call.GetValue(_model) is string model ? [_model.Name, model] : (string[])[],
        .. call.GetValue(_grammar) is string grammar ? [_grammar.Name, grammar] : (string[])[],
        .. _arguments.Lists(call).SelectMany(list => (string[])["--list", $"{list.Key}={list.Value}"]),
        .. (call.GetValue(_dictionaries) ?? []).SelectMany(path => (string[])[_dictionaries.Name, path]),
    ];

    /// <summary>The options overrule the configuration.</summary>
    /// <param name="wakePhrase">It is added to a grammar that has none.</param>
    /// <exception cref="InputException">The model is bad, or lacks something that the configuration names.</exception>
    public ChosenModel Load(ParseResult call, Configuration? configuration, string? wakePhrase, GrammarLog log)
    {
        GrammarSettings settings = configuration?.Grammar ?? new();
        string? grammar = call.GetValue(_grammar) ?? (call.GetValue(_model) is null ? settings.Grammar : null);
        Dictionary<string, string> lists = _arguments.Lists(call);
        string[] dictionaries = call.GetValue(_dictionaries) ?? [];
        if (grammar is null
            && lists.Count + dictionaries.Length + (settings.Grammar is null ? settings.Lists.Count : 0) > 0)
        {
            throw new InputException("lists and dictionaries are for a grammar; give one with --grammar, not a model");
        }

        Compilation? compilation =
            grammar is null ? null : Compile(grammar, settings, lists, dictionaries, wakePhrase, log);
        Model model = compilation?.Model ?? ((call.GetValue(_model) ?? settings.Model) is string path
            ? InputException.Guard(path, () => Model.Load(path))
            : Model.BuiltIn);
        configuration?.CheckNames(model, compilation, log.Warn);
        string[]? intents = _arguments.Intents(call) is string[] typed ? IntentNames.Resolve(model, typed, "--intents")
            : settings.Intents is not null ? IntentNames.Resolve(model, settings.Intents, $"{settings.IntentsPlace}")
            : model.Grammar.InitialIntents;
        return new ChosenModel(model, compilation, [.. lists.Keys], intents);
    }

    /// <param name="lists">Those of the configuration are added.</param>
    private static Compilation Compile(
        string grammar,
        GrammarSettings settings,
        Dictionary<string, string> lists,
        string[] dictionaries,
        string? wakePhrase,
        GrammarLog log)
    {
        foreach ((string name, string path) in settings.Lists)
        {
            lists.TryAdd(name, path);
        }

        var source = AcousticSource.English([.. settings.Dictionaries, .. dictionaries]);
        var compilation = Compilation.Load(grammar, lists, source, log.Warn);
        log.ShowGuesses(compilation.Guesses);
        if (wakePhrase is not null && compilation.WithWakePhrase(wakePhrase) is Compilation waking)
        {
            log.ShowGuesses((compilation = waking).Guesses);
        }

        GarbageLimit.Purge();
        return compilation;
    }
}
