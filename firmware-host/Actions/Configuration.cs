using Earshot.Compiling;
using Earshot.Control;
using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Actions.Pins;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.Host.Toml;
using Earshot.Host.Wyoming;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host.Actions;

/// <summary>
/// A configuration file: what to do on each intent, and settings that the command line may override. Loading it touches
/// nothing that it names, so a board's configuration can be checked on a PC.
/// </summary>
internal sealed record Configuration
{
    /// <summary>Time to reconnect to a broker, and about as long as a speaker waits before saying it again.</summary>
    private const double DefaultStaleSeconds = 5;

    /// <summary>What the default leaves after a long pause, which passes before a command can be recognised.</summary>
    private const double SecondsAfterPause = 2;

    /// <summary>A built-in profile's name, or a profile's path.</summary>
    public string? Board { get; private init; }

    /// <summary>The ALSA capture device.</summary>
    public string? Device { get; private init; }

    public EchoSettings? Echo { get; private init; }

    /// <summary>The ALSA playback device.</summary>
    public string? Speaker { get; private init; }

    public GrammarSettings Grammar { get; private init; } = new();

    public double? Threshold { get; private init; }

    /// <summary>Where it asks that phrases be heard inside talk; null if it does not.</summary>
    public Place? Spot { get; private init; }

    public double? PauseSeconds { get; private init; }

    /// <summary>As the file gives it; null for the default.</summary>
    public double? StaleSeconds { get; private init; }

    /// <summary>An action that could not start in this time from the end of its command is dropped.</summary>
    public TimeSpan StaleAfter =>
        TimeSpan.FromSeconds(StaleSeconds ?? Math.Max(DefaultStaleSeconds, (PauseSeconds ?? 0) + SecondsAfterPause));

    public TimeSpan MessagesStaleAfter => Broker?.StaleSeconds is double own ? TimeSpan.FromSeconds(own) : StaleAfter;

    /// <summary>Those that Home Assistant is told of. They are known only with the model.</summary>
    public string[] Intents { get; private init; } = [];

    public ServerSettings Server { get; private init; } = new();

    public WakeSettings Waking { get; private init; } = new();

    /// <summary>The outputs that it drives.</summary>
    public IReadOnlyList<PinSettings> Pins { get; private init; } = [];

    public BrokerSettings? Broker { get; init; }

    public IReadOnlyList<Rule> Rules { get; private init; } = [];

    public IEnumerable<Step> Steps => Rules.SelectMany(rule => rule.Steps);

    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Configuration Load(string path) => TomlFile.Load(path, Read);

    public static double? ReadStaleSeconds(TomlTable table) =>
        table.Number("stale_seconds", 1, TimeSpan.SecondsPerHour);

    /// <summary>The same, with what only the model and the options tell.</summary>
    public Configuration For(Model model, RecognizerOptions options) => this with
    {
        PauseSeconds = options.Pause?.TotalSeconds,
        Intents = Broker?.Discovery is null ? [] : IntentList.Of(model.Grammar, options.WakePhrase),
    };

    /// <param name="warn">Gets a line for each action that no command can set off.</param>
    /// <exception cref="InputException">With a line for each intent, slot or word that the model lacks.</exception>
    public void CheckNames(Model model, Compilation? compilation, Action<string> warn)
    {
        var faults = new Faults();
        foreach (Rule rule in Rules)
        {
            Array.ForEach([.. IntentNames.Explain(model, rule.Intent)], fault => faults.Add(rule.Place, fault));
        }

        string[] slots = model.Grammar.Semantics?.Slots ?? [];
        foreach (Step step in Steps)
        {
            foreach (Slot slot in step.Slots)
            {
                slot.Check(slots, faults);
            }

            Array.ForEach(step.Conditions, condition => condition.CheckValues(model, compilation, faults));
            (step as OrderStep)?.Check(model, compilation, faults);
        }

        faults.ThrowIfAny();
        DeadActions.Find(this, model.Grammar, compilation?.ListSlots ?? [], warn);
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

    public IEnumerable<Step> StepsFor(Recognition heard) => RulesFor(heard).SelectMany(rule => rule.StepsFor(heard));

    /// <summary>The two agree on all that is opened only once.</summary>
    public bool HasDevicesOf(Configuration other) =>
        (Board, Device, Speaker, Echo) == (other.Board, other.Device, other.Speaker, other.Echo);

    public Configuration WithoutPins() => Without<PinStep>() with { Pins = [] };

    public Configuration Without<TStep>() => this with
    {
        Rules = [.. Rules.Select(rule => rule with { Steps = [.. rule.Steps.Where(step => step is not TStep)] })],
    };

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
            Grammar = GrammarSettings.Read(top),
            Threshold = top.Number("threshold", 0, 1),
            Spot = top.Flag("spot") is true ? top.PlaceOf("spot") : null,
            PauseSeconds = top.Number(
                "pause", RecognizerOptions.ShortestPause.TotalSeconds, RecognizerOptions.LongestPause.TotalSeconds),
            StaleSeconds = ReadStaleSeconds(top),
            Server = ServerSettings.Read(top),
            Waking = WakeSettings.Read(top),
            Pins = top.Table("pins") is TomlTable pins ? PinSettings.ReadAll(pins) : [],
            Broker = top.Table("mqtt") is TomlTable mqtt ? BrokerSettings.Read(mqtt) : null,
        };
        Rule[] rules = Rule.ReadAll(top, settings);
        if (rules.Any(rule => rule.Kind == EventKind.Wake
            && rule.Steps.Any(step => step is OrderStep { Order.Wakes: true })))
        {
            top.Refuse("on_wake", "wake_up here would set itself off without end; take it out");
        }

        return settings with { Rules = [.. rules, .. DiscoveryStep.RulesFor(settings.Broker)] };
    }
}
