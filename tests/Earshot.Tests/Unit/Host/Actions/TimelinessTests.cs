using Earshot.Host.Capture;
using Earshot.Host.Listening;
using Earshot.Tests.Unit.Host.Actions.Mqtt;
using Earshot.Tests.Unit.Host.Actions.Pins;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Host.Actions;

/// <summary>No action is late, or follows a later command's, without a warning.</summary>
public sealed class TimelinessTests : IDisposable
{
    /// <summary>Notes its word, and ends once the file "free" is there.</summary>
    private const string Slow = "['sh', '-c', 'echo $0 >> log; until [ -e free ]; do sleep 0.01; done', 'on']";

    private const string Quick = "['sh', '-c', 'echo $0 >> log', 'off']";

    private readonly Rig _rig = new();

    public TimelinessTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux, with sh.");

    private string[] Ran => File.Exists(_rig.Scratch["log"]) ? File.ReadAllLines(_rig.Scratch["log"]) : [];

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task A_program_that_waits_never_undoes_a_later_command()
    {
        _rig.Start($"on.go.run = {Slow}\non.left.run = {Quick}");
        _rig.Say("go", "go");
        await Rig.Until(() => Ran is ["on"]);
        _rig.Say("left");
        await Free(after: 1);

        Assert.Equal(["on", "off"], Ran);
        _rig.AssertLog("^earshot.toml:1: warning: dropped \"go\" for sh, .* the later command \"left\"");
    }

    [Theory]
    [InlineData("", 4.9, 2)]
    [InlineData("", 5, 1)]
    [InlineData("stale_seconds = 8", 7.9, 2)]
    [InlineData("stale_seconds = 2", 2, 1)]
    public async Task A_program_that_has_waited_too_long_is_dropped(string setting, double seconds, int runs)
    {
        _rig.Start($"{setting}\non.go.run = {Slow}");
        _rig.Say("go", "go");
        await Free(after: seconds);

        Assert.Equal(runs, Ran.Length);
        _rig.AssertLog(runs == 1 ? ["dropped \"go\" for sh, which is stale"] : []);
    }

    [Fact]
    public async Task A_program_for_every_command_keeps_its_turn_and_is_said_to_be_behind()
    {
        _rig.Start($"pins.lamp.gpio = 4\non.'*'.run = {Slow}\non.stop.toggle = 'lamp'", new RecordingChip());
        _rig.Say("go", "left", "stop");
        await Free(after: 1);

        Assert.Equal(3, Ran.Length);
        _rig.AssertLog("\"left\" acts after the later command \"stop\"");
    }

    [Fact]
    public async Task The_rest_of_a_sequence_runs_late_with_a_warning()
    {
        _rig.Start($"on.go = [{{ run = {Slow} }}, {{ run = {Quick} }}]");
        _rig.Say("go");
        await Free(after: 8);

        Assert.Equal(["on", "off"], Ran);
        _rig.AssertLog("sh starts 8.0 s after \"go\"");
    }

    [Fact]
    public async Task Nothing_runs_late_behind_a_program_that_hangs()
    {
        _rig.Start($"on.go = [{{ run = {Slow} }}, {{ run = {Quick} }}]");
        _rig.Say("go", "go");
        await Rig.Until(() => Ran is ["on"]);
        _rig.Pass(10);
        await _rig.Finish();

        Assert.Equal(["on"], Ran);
        _rig.AssertLog("was killed after 10 s", "stale after waiting for 10.0 s", "stale after waiting for 10.0 s");
    }

    [Fact]
    public async Task A_command_that_is_recognised_late_does_nothing()
    {
        var chip = new RecordingChip();
        _rig.Start($"pins.lamp.gpio = 4\non.go = [{{ toggle = 'lamp' }}, {{ run = {Quick} }}]", chip);
        long spokenAt = _rig.Clock.GetTimestamp();
        _rig.Pass(15);

        Assert.False(_rig.Runner.Perform(Rig.Heard("go"), spokenAt));
        await _rig.Finish();
        Assert.Equal(["4 Low"], chip.Events);
        Assert.Empty(Ran);
        _rig.AssertLog("dropped \"go\", which is stale: it was recognised 15.0 s after");
    }

    [Fact]
    public async Task A_message_has_only_the_time_that_recognition_has_left_it()
    {
        using var broker = new Mosquitto();
        _rig.Start($"{broker.Toml}stale_seconds = 60\n[on.go]\npublish = 'a'");
        await _rig.Logged("is not listening");
        long spokenAt = _rig.Clock.GetTimestamp();
        _rig.Pass(50);
        _rig.Runner.Perform(Rig.Heard("go"), spokenAt);
        _rig.Pass(9.9);
        Assert.False(_rig.Runner.HasFailures);

        _rig.Pass(0.1);
        _rig.AssertLog("is not listening", "dropped \"go\" for a, which is stale after 60 s");
    }

    [Fact]
    public async Task A_sound_that_has_waited_too_long_is_not_played()
    {
        _rig.Scratch.Write("long.wav", Signals.Make(Signals.Rate, _ => 1000));
        _rig.Scratch.Write("short.wav", Signals.Make(100, _ => 2000));
        _rig.Start("on.go.play = 'long.wav'\non.stop.play = 'short.wav'");
        _rig.Say("go", "stop");
        _rig.Pass(5);
        await _rig.Finish();

        Assert.Contains("dropped \"stop\" for short.wav, which is stale", _rig.Log[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void The_default_outlasts_a_long_pause() => Assert.Equal(
        7, _rig.Load("[on]").For(Model.BuiltIn, new() { Pause = TimeSpan.FromSeconds(5) }).StaleAfter.TotalSeconds);

    [Fact]
    public void A_command_is_as_old_as_the_block_that_holds_its_end_and_a_timeout_has_no_age()
    {
        var clock = new StreamClock();
        for (int block = 0; block < 300; block++)
        {
            clock.Add(AudioBlock.Capacity, capturedAt: 1000 + block);
        }

        Assert.Equal(1074, clock.EndOf(Rig.Heard("go")));
        Assert.Null(clock.EndOf(Rig.Heard("go") with { Kind = EventKind.Timeout }));
    }

    private Task Free(double after)
    {
        _rig.Pass(after);
        _rig.Scratch.Write("free", "");
        return _rig.Finish();
    }
}
