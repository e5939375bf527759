using Earshot.Host.Actions;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Host.Actions.Sounds;

public sealed class PlayStepTests : IDisposable
{
    private readonly Rig _rig = new();

    public PlayStepTests()
    {
        _rig.Scratch.Write("one.wav", Signals.Make(1000, _ => 1));
        _rig.Scratch.Write("sounds/two.wav", LoudDrive.File(Signals.Make(500, _ => 2), Signals.Make(500, _ => -2)));
        _rig.Scratch.Write("long.wav", Signals.Make(30 * Signals.Rate, _ => 3));
    }

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task Sounds_are_played_whole_and_in_turn_for_the_start_a_command_and_a_rejection()
    {
        _rig.Start("on_start.play = 'one.wav'\non.go.play = 'sounds/two.wav'\non_rejected.play = 'one.wav'");

        _rig.Runner.Perform(Rule.Start);
        _rig.Say("go", "stop");
        _rig.Runner.Perform(Rig.Heard("go") with { Kind = EventKind.Asleep });
        _rig.Runner.Perform(Rig.Heard("go") with { Kind = EventKind.Rejected });
        await _rig.Finish();

        short[] one = Signals.Make(2000, _ => 1);
        Assert.Equal(
            [.. one, .. Signals.Make(1000, i => 2 - i % 2 * 4), .. one], _rig.Speaker.Samples.Where(each => each != 0));
        _rig.AssertLog();
    }

    [Fact]
    public void A_sound_that_would_wait_too_long_is_dropped_with_a_warning()
    {
        _rig.Start("on.go.play = 'long.wav'");

        _rig.Say("go", "go", "go", "go", "go");

        _rig.AssertLog("^earshot.toml:1: warning: dropped long.wav, as 4 sounds are already queued$");
    }

    [Fact]
    public async Task A_speaker_that_is_away_is_reported_once_and_used_when_it_is_back()
    {
        _rig.Speaker.IsPlugged = false;
        _rig.Start("on.go.play = 'one.wav'");
        await _rig.Logged("speaker: missing");
        _rig.Say("go");
        await _rig.Finish();
        _rig.Speaker.IsPlugged = true;
        await Rig.Until(() => _rig.Speaker.Samples.Length > 0);

        _rig.Say("go");
        await _rig.Finish();

        Assert.Equal(2000, _rig.Speaker.Samples.Count(each => each != 0));
        _rig.AssertLog(
            "^speaker: missing .no sound is played until it works.$", "dropped one.wav, as the speaker does not work");
    }

    [Fact]
    public void Each_file_that_cannot_be_played_is_refused_at_the_start()
    {
        _rig.Scratch.Write("text.wav", "ding");
        _rig.Scratch.Write("empty.wav", Array.Empty<short>());
        _rig.Scratch.Write("longer.wav", new short[61 * Signals.Rate]);
        string toml =
            string.Concat("absent text empty longer".Split(' ').Select(name => $"[[on.go]]\nplay = '{name}.wav'\n"));

        Assert.Collection(
            _rig.Refusal(() => _rig.Start(toml)),
            line => Assert.StartsWith("earshot.toml:2: absent.wav: no such file", line, StringComparison.Ordinal),
            line => Assert.StartsWith("earshot.toml:4: text.wav: ", line, StringComparison.Ordinal),
            line => Assert.StartsWith("earshot.toml:6: empty.wav: it has no samples", line, StringComparison.Ordinal),
            line => Assert.StartsWith(
                "earshot.toml:8: longer.wav: it is longer than 60 s", line, StringComparison.Ordinal));
    }

    [Fact]
    public void A_dry_run_describes_the_sounds_and_the_start_as_JSON()
    {
        string path = _rig.Scratch.Write(
            "c.toml",
            """
            mqtt.host = 'localhost'
            on_start = [{ play = 'one.wav' }, { publish = 'up' }]
            on_rejected.play = 'long.wav'
            """);

        Call call =
            Call.Device(["recognize", "--config", path, "--dry-run", "--threshold", "1", Inputs.DrivePath]).Succeeded();

        Assert.Equal(
            [
                "earshot: start: would play one.wav",
                """earshot: start: would publish to up: {"event":"start","start":0,"end":0}""",
                .. Enumerable.Repeat("earshot: rejected: would play long.wav", Inputs.DriveWords.Length),
            ],
            call.ErrorLines);
    }
}
