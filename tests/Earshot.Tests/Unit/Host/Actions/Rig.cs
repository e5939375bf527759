using System.Collections.Concurrent;
using System.Device.Gpio;
using System.Text.RegularExpressions;
using Earshot.Host;
using Earshot.Host.Actions;
using Earshot.Host.Playback;
using Earshot.Semantics;
using Earshot.Tests.Unit.Host.Playback;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Actions;

/// <summary>A configuration at work in a scratch folder, on a clock that moves only when the test moves it.</summary>
internal sealed class Rig : IDisposable
{
    /// <summary>No test waits this long unless it fails.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ConcurrentQueue<string> _log = [];
    private ActionRunner? _runner;

    public static string SamplePath { get; } = Path.Combine(AppContext.BaseDirectory, "earshot.toml");

    /// <summary>The sample without its prose, and with the settings that it has commented out.</summary>
    public static string WholeSample => string.Join('\n', File.ReadLines(SamplePath)
        .Select(line => line is ['#', ' ', '[' or (>= 'a' and <= 'z'), ..] ? line[2..] : line.Split('#')[0]));

    public Scratch Scratch { get; } = new();

    public WatchedClock Clock { get; } = new();

    public MuteState Mute { get; } = new();

    public ActionRunner Runner => _runner!;

    /// <summary>What the runner has said, without the scratch folder's name.</summary>
    public string[] Log => [.. _log];

    public static Recognition Heard(string text, Dictionary<string, string>? slots = null) =>
        new(text, new Interpretation(text, slots ?? []), TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1.5), 3 << 13)
        {
            Values = (slots ?? []).ToDictionary(slot => slot.Key, slot => SlotValue.OfText(slot.Value)),
        };

    /// <summary>Waits for something that another thread or process does.</summary>
    public static async Task Until(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (!condition())
        {
            await Task.Delay(10, patience.Token);
        }
    }

    public RecordingSpeaker Speaker { get; } = new();

    public Configuration Load(string toml) => Configuration.Load(Scratch.Write("earshot.toml", toml));

    public void Start(string toml, GpioDriver? chip = null) => _runner = new ActionRunner(
        Load(toml).For(Model.BuiltIn, new()),
        () => new GpioController(chip ?? throw new InvalidOperationException("No pins were expected.")),
        report => new Player(Speaker.Open, reference: null, report, TimeProvider.System),
        Mute,
        line => _log.Enqueue(Short(line)),
        Clock);

    /// <summary>The lines with which some work is refused.</summary>
    public string[] Refusal(Action work) =>
        Short(Assert.Throws<InputException>(work).Message).Split('\n');

    public void Say(params string[] commands) => Array.ForEach(commands, text => Runner.Perform(Heard(text)));

    public void Pass(double seconds) => Clock.Advance(TimeSpan.FromSeconds(seconds));

    public Task Finish() => Runner.FinishAsync().WaitAsync(Patience);

    /// <summary>The log has one line for each of these patterns, in this order.</summary>
    public void AssertLog(params string[] patterns)
    {
        string[] log = Log;
        Assert.True(
            log.Length == patterns.Length && log.Zip(patterns, Regex.IsMatch).All(matches => matches),
            $"The log is:\n{string.Join('\n', log)}");
    }

    public Task Logged(string part) => Until(() => Log.Any(line => line.Contains(part, StringComparison.Ordinal)));

    public void Dispose()
    {
        _runner?.Dispose();
        Scratch.Dispose();
    }

    private string Short(string text) => text.Replace($"{Scratch.Folder}/", "", StringComparison.Ordinal);
}
