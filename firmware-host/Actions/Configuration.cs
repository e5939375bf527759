using Earshot.CommandLine;
using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Actions.Pins;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.Host.Toml;

namespace Earshot.Host.Actions;

/// <summary>
/// A configuration file: what to do on each intent, and settings that the command line may override. Loading it touches
/// nothing that it names, so a board's configuration can be checked on a PC.
/// </summary>
internal sealed record Configuration
{
    /// <summary>A built-in profile's name, or a profile's path.</summary>
    public string? Board { get; private init; }

    /// <summary>The ALSA capture device.</summary>
    public string? Device { get; private init; }

    public EchoSettings? Echo { get; private init; }

    /// <summary>The ALSA playback device.</summary>
    public string? Speaker { get; private init; }

    /// <summary>The model's path.</summary>
    public string? Model { get; private init; }

    public double? Threshold { get; private init; }

    /// <summary>Where it asks that phrases be heard inside talk; null if it does not.</summary>
    public Place? Spot { get; private init; }

    public double? PauseSeconds { get; private init; }

    public WakeSettings Waking { get; private init; } = new();

    /// <summary>The outputs that it drives.</summary>
    public IReadOnlyList<PinSettings> Pins { get; private init; } = [];

    public BrokerSettings? Broker { get; init; }

    public IReadOnlyList<Rule> Rules { get; private init; } = [];

    public IEnumerable<Step> Steps => Rules.SelectMany(rule => rule.Steps);

    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Configuration Load(string path) => TomlFile.Load(path, Read);

    /// <exception cref="InputException">With a line for each intent, slot or word that the model lacks.</exception>
    public void CheckNames(Model model)
    {
        var faults = new Faults();
        foreach (Rule rule in Rules.Where(rule => rule.Intent != Rule.AnyIntent && !model.Grammar.CanGive(rule.Intent)))
        {
            faults.Add(rule.Place, $"the model has no intent \"{rule.Intent}\"; {AdviseOnIntent(rule.Intent, model)}");
        }

        string[] slots = model.Grammar.Semantics?.Slots ?? [];
        foreach (Step step in Steps)
        {
            foreach (Slot slot in step.Slots)
            {
                slot.Check(slots, faults);
            }

            Array.ForEach(step.Conditions, condition => condition.CheckValues(model, faults));
        }

        faults.ThrowIfAny();
    }

    /// <exception cref="InputException">With a line for each pin that the board lacks or uses itself.</exception>
    public void CheckPins(BoardProfile board)
    {
        var faults = new Faults();
        foreach (PinSettings pin in Pins)
        {
            if (board.ExplainUnusable(pin.Number) is string fault)
            {
                faults.Add(pin.Place, fault);
            }
        }

        faults.ThrowIfAny();
    }

    public IEnumerable<Rule> RulesFor(Recognition heard) => Rules.Where(rule => rule.Matches(heard));

    public Configuration WithoutPins() => Without<PinStep>() with { Pins = [] };

    public Configuration Without<TStep>() => this with
    {
        Rules = [.. Rules.Select(rule => rule with { Steps = [.. rule.Steps.Where(step => step is not TStep)] })],
    };

    private static string AdviseOnIntent(string intent, Model model)
    {
        if (model.Grammar.FindPhrase(Spoken.AsHeardBy(model, intent)) is int[] words)
        {
            return model.Grammar.Semantics is null
                ? $"write it as it is heard: \"{model.Grammar.TextOf(words)}\""
                : $"that is a phrase of the intent {model.Grammar.Interpret(words).Intent}";
        }

        if (model.Grammar.Semantics?.Intents is [_, ..] intents)
        {
            return Spelling.Advise(intent, intents);
        }

        if (!model.Words.All(model.Grammar.CanGive))
        {
            return "in this model, each whole phrase is an intent";
        }

        return intent.Split(' ').All(model.Grammar.CanGive)
            ? "it hears one word at a time"
            : Spelling.Advise(intent, model.Words);
    }

    private static Configuration Read(TomlTable top)
    {
        string? board = top.Text("board");
        bool boardIsFile = board is not null && BoardProfiles.IsPath(board);
        if (board is not null && !boardIsFile && BoardProfiles.ExplainUnknown(board) is string unknown)
        {
            top.Refuse("board", unknown);
        }

        var settings = new Configuration
        {
            Board = boardIsFile ? top.FilePath("board") : board,
            Device = top.Text("device"),
            Echo = EchoSettings.Read(top),
            Speaker = top.Text("speaker"),
            Model = top.FilePath("model"),
            Threshold = top.Number("threshold", 0, 1),
            Spot = top.Flag("spot") is true ? top.PlaceOf("spot") : null,
            PauseSeconds = top.Number(
                "pause", RecognizerOptions.ShortestPause.TotalSeconds, RecognizerOptions.LongestPause.TotalSeconds),
            Waking = WakeSettings.Read(top),
            Pins = top.Table("pins") is TomlTable pins ? PinSettings.ReadAll(pins) : [],
            Broker = top.Table("mqtt") is TomlTable mqtt ? BrokerSettings.Read(mqtt) : null,
        };
        return settings with { Rules = Rule.ReadAll(top, settings) };
    }
}
