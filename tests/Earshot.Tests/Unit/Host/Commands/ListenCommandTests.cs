using System.CommandLine;
using System.Device.Gpio;
using System.Text.Json;
using Earshot.CommandLine;
using Earshot.Host;
using Earshot.Host.Commands;
using Earshot.Tests.Unit.Host.Boards;
using Earshot.Tests.Unit.Host.Capture;
using Earshot.Tools.Corpus;
using static Earshot.Tests.Unit.Host.Boards.RecordingSpi;

namespace Earshot.Tests.Unit.Host.Commands;

/// <summary>
/// The drive played to a ReSpeaker. Its words are go at 1.2 to 1.4 s, left at 2.8 to 3.1, right at 4.4 to 4.7, up at
/// 6.0, down at 7.6 to 8.0, yes at 9.2, no at 10.8 and stop at 12.3.
/// </summary>
public sealed class ListenCommandTests : IDisposable
{
    private const int ButtonPin = 17;

    private static readonly string[] ReSpeaker = ["--board", "respeaker-2mic"];

    private readonly ScriptedMicrophone _microphone = new(Inputs.Drive);
    private readonly Bench _bench = new();
    private readonly Scratch _scratch = new();
    private (string? Device, int? Channel) _opened;

    /// <summary>The clock is the microphone's, so commands would go stale if capture ran far ahead.</summary>
    private int _queuedBlocks = 100;

    public void Dispose()
    {
        _microphone.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void Each_command_is_printed_and_shown_and_at_the_end_all_is_released()
    {
        Call call = Listen(ReSpeaker);

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Equal(Inputs.DriveWords.Length, _bench.Spi!.Colours.Count(colour => colour == Accepted));
        Assert.Contains(Hearing, _bench.Spi.Colours);
        AssertReleased();
    }

    [Fact]
    public void Push_to_talk_takes_a_whole_word_from_a_press_that_covers_any_part_of_it()
    {
        JsonElement[] all = Call.Device(["recognize", "--json", "--threshold", "0", Inputs.DrivePath]).Json;
        Press(2.5, until: 2.95);
        Press(4.55, until: 5.2);
        Press(5.4, until: 5.6);
        Press(7.4, until: 8.0);
        Press(8.1, until: 8.6);
        Press(9.7, until: 10.2);
        Call call = Listen([.. ReSpeaker, "--button", "push-to-talk", "--all"]);

        Assert.Equal(["left", "right", "down"], Words(call));
        Assert.Equal([Outcome(all[1]), Outcome(all[2]), Outcome(all[4])], call.Json.Select(Outcome));
    }

    [Fact]
    public void Nothing_said_while_muted_is_printed_even_if_it_ends_after_the_muting()
    {
        Press(3.05, until: 3.2);
        Press(7.8, until: 7.9);
        Call call = Listen([.. ReSpeaker, "--all"]);

        Assert.Equal(["go", "yes", "no", "stop"], Words(call));
        Assert.Equal(["earshot: muted", "earshot: unmuted"], call.ErrorLines[1..]);
        Assert.Contains(Muted, _bench.Spi!.Colours);
    }

    [Fact]
    public void Each_utterance_is_recorded_with_what_was_heard_whether_or_not_it_counted()
    {
        Call call = Listen("--record", _scratch["my car"], "--wake", "left", "--wake-seconds", "2.6");

        ManifestRow[] rows = Recorded("my car");
        Assert.Equal(["wake left", "command right", "timeout"], Events(call));
        Assert.Equal(Inputs.DriveWords, rows.Select(row => row.Labels["heard"]));
        Assert.All(rows, row => Assert.Empty(row.Words));
        Assert.Equal(
            Inputs.DriveWords,
            Words(Call.Device(["recognize", "--json", "--threshold", "0", .. rows.Select(row => row.Path)])));
    }

    [Fact]
    public void Nothing_is_recorded_of_the_time_that_was_muted()
    {
        Press(3.05, until: 3.2);
        Press(8.5, until: 8.6);
        Listen([.. ReSpeaker, "--record", _scratch["takes"]]).Succeeded();

        ManifestRow[] rows = Recorded("takes");
        Assert.Equal(["go", "yes", "no", "stop"], rows.Select(row => row.Labels["heard"]));
        int start = Inputs.Drive.AsSpan().IndexOf(Recordings.Load(rows[1].Path));
        Assert.InRange((double)start / Signals.Rate, 8.48, 8.7);
    }

    [Fact]
    public void At_its_limit_recording_stops_with_one_warning_and_listening_goes_on()
    {
        _scratch.Write("takes/old.wav", new byte[850_000]);
        Call call = Listen("--record", _scratch["takes"], "--record-limit", "1");

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Single(call.ErrorLines, line => line.Contains("has reached 1 MB", StringComparison.Ordinal));
        Assert.InRange(Recorded("takes").Length, 2, 3);
        Assert.InRange(new DirectoryInfo(_scratch["takes"]).GetFiles().Sum(file => file.Length), 900_000, 1_000_000);
    }

    [Fact]
    public void The_light_shows_the_time_after_the_wake_phrase_and_ignores_other_speech()
    {
        _queuedBlocks = 1;
        Call call = Listen([.. ReSpeaker, "--wake", "left", "--wake-seconds", "2.6"]);

        Assert.Equal(["wake left", "command right", "timeout"], Events(call));
        Assert.Equal([Idle, Awake, Hearing, Accepted], _bench.Spi!.Colours.SkipWhile(colour => colour != Idle).Take(4));
        Assert.Single(_bench.Spi.Colours, Hearing);
        Assert.Equal([Idle, Off], _bench.Spi.Colours[^2..]);
    }

    [Fact]
    public void A_wake_phrase_said_while_muted_does_not_wake()
    {
        Press(2.2, until: 2.3);
        Press(3.8, until: 3.9);
        Assert.Empty(Events(Listen([.. ReSpeaker, "--wake", "left"])));
    }

    [Fact]
    public void Either_push_to_talk_or_the_wake_phrase_will_do()
    {
        Press(9.1, until: 9.5);
        Call call = Listen([.. ReSpeaker, "--button", "push-to-talk", "--wake", "go", "--wake-seconds", "2"]);
        Assert.Equal(["wake go", "command left", "timeout", "command yes"], Events(call));
    }

    [Fact]
    public void A_button_that_is_turned_off_is_left_alone()
    {
        _bench.Failing.Add(ButtonPin);
        Assert.Equal(Inputs.DriveWords, Words(Listen([.. ReSpeaker, "--button", "none"])));
    }

    [Fact]
    public void A_word_that_a_gap_cuts_gives_nothing_and_later_words_keep_their_times()
    {
        JsonElement[] all = Call.Device(["recognize", "--json", "--threshold", "0", Inputs.DrivePath]).Json;
        _microphone.OverrunAt(2.95, lasting: 0.1);
        _microphone.UnplugBetween(4.6, 6.5);
        Call call = Listen([.. ReSpeaker, "--all"]);

        Assert.Equal(["go", "down", "yes", "no", "stop"], Words(call));
        Assert.All(
            call.Json.Zip([all[0], .. all[4..]]),
            pair => Assert.Equal(EndOf(pair.Second), EndOf(pair.First), tolerance: 0.06));
    }

    [Fact]
    public void Nothing_counts_while_the_loudspeaker_stands_in_for_the_microphone()
    {
        _microphone.At(2.95, () => _microphone.Misrouting = "it is the loudspeaker");
        _microphone.At(8.5, () => _microphone.Misrouting = null);

        Call call = Listen("--all");

        Assert.Equal(["go", "yes", "no", "stop"], Words(call));
        Assert.Equal(
            [call.ErrorLines[0], "earshot: mic: warning: it is the loudspeaker", call.ErrorLines[0]], call.ErrorLines);
    }

    [Fact]
    public void A_command_that_was_held_up_between_its_end_and_its_result_switches_no_pin()
    {
        _queuedBlocks = 1;
        string config = _scratch.Write("c", "pins.lamp.gpio = 12\non.go.toggle = 'lamp'");
        double end = EndOf(Call.Device(["recognize", "--json", Inputs.DrivePath]).Json[0]);
        _microphone.StallAt(end + 0.04, lasting: 15);

        Call call = Listen("--config", config);

        Assert.Equal("go", Words(call)[0]);
        Assert.DoesNotContain(_bench.Writes, write => (bool)write.Level);
        Assert.Matches("c:2: warning: dropped \"go\", which is stale: it was recognised 15", call.ErrorLines[^1]);
    }

    [Theory]
    [InlineData("takes", "")]
    [InlineData("takes/manifest.tsv/a", "")]
    [InlineData("takes/manifest.tsv", "\0\0\0\0\0\0\0\0")]
    [InlineData("takes/manifest.tsv", "path,text\n")]
    public void A_folder_that_cannot_be_recorded_in_gets_one_warning_and_listening_goes_on(string file, string contents)
    {
        _scratch.Write(file, contents);

        Call call = Listen("--record", _scratch["takes"]);

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Single(
            call.ErrorLines, line => line.Contains("warning: recording has stopped", StringComparison.Ordinal));
        Assert.Equal(contents, File.ReadAllText(_scratch[file]));
    }

    [Fact]
    public void A_missing_microphone_is_one_line_and_all_is_released()
    {
        _microphone.IsPlugged = false;

        Listen(ReSpeaker).Refused(1, "mic: missing");
        AssertReleased();
    }

    [Fact]
    public void Even_a_crash_in_capture_releases_all()
    {
        _microphone.At(2, () => throw new InvalidProgramException());

        Assert.Throws<InvalidProgramException>(() => Listen(ReSpeaker));
        AssertReleased();
    }

    [Fact]
    public void A_microphone_that_comes_late_is_waited_for_if_asked()
    {
        _microphone.UnplugBetween(0, 9.9);
        Assert.Equal(["no", "stop"], Words(Listen("--wait")));
    }

    [Fact]
    public void Commands_switch_pins_unless_muted_and_the_pins_end_off()
    {
        string config = _scratch.Write("earshot.toml", """
            board = "respeaker-2mic"
            pins.lamp = { gpio = 12 }
            on.go = { set = "lamp", to = "on" }
            on.left = { set = "lamp", to = "off" }
            on.right = { set = "lamp", to = "on" }
            on.down = { set = "lamp", to = "off" }
            on.no = { set = "lamp", to = "on" }
            """);
        Press(3.8, until: 3.9);
        Press(6.8, until: 6.9);
        Listen("--config", config).Succeeded();

        PinValue[] levels = [.. _bench.Writes.Select(write => write.Level)];
        Assert.Equal(2, levels.Count(level => level == PinValue.High));
        Assert.Equal(PinValue.Low, levels[^1]);
        AssertReleased();
    }

    [Fact]
    public void What_is_under_the_configurations_threshold_is_shown_and_not_acted_on()
    {
        string config = _scratch.Write("earshot.toml", """
            threshold = 1
            pins.lamp = { gpio = 12 }
            on."*" = [{ set = "lamp", to = "on" }, { set = "lamp", to = "off" }]
            """);
        string[] events =
        [
            .. Run([.. ReSpeaker, "--all", "--config", config]).Succeeded().Json
                .Select(json => json.GetProperty("event").GetString()!),
        ];

        Assert.Contains("rejected", events);
        Assert.Equal(events.Count(kind => kind == "rejected"), _bench.Spi!.Colours.Count(colour => colour == Rejected));
        Assert.Equal(events.Count(kind => kind == "command"), _bench.Writes.Count(write => (bool)write.Level));
    }

    [Theory]
    [InlineData("pins.lamp.gpio = 17", ":1: GPIO 17 is the button of the board respeaker-2mic")]
    [InlineData("[pins.lamp]\ngpio = 18", ":2: GPIO 18 is the I2S bit clock of the board")]
    [InlineData("on.jump.run = ['true']", ":1: the model has no intent \"jump\"")]
    public void A_configuration_that_does_not_fit_is_refused_before_any_hardware_is_touched(string toml, string fault)
    {
        Listen([.. ReSpeaker, "--config", _scratch.Write("earshot.toml", toml)]).Refused(1, $"earshot.toml{fault}");
        Assert.Null(_bench.Spi);
    }

    [Theory]
    [InlineData("", "hw:5")]
    [InlineData("--device hw:2", "hw:2")]
    public void The_configurations_device_stands_between_the_options_and_the_profile(string options, string device)
    {
        _microphone.IsPlugged = false;
        string config = _scratch.Write("earshot.toml", "board = 'inmp441'\ndevice = 'hw:5'");
        Listen(["--config", config, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(device, _opened.Device);
    }

    [Theory]
    [InlineData("", null, null)]
    [InlineData("--board inmp441", "plughw:CARD=sndrpigooglevoi,DEV=0", 1)]
    [InlineData("--board inmp441 --channel 2", "plughw:CARD=sndrpigooglevoi,DEV=0", 2)]
    [InlineData("--board inmp441 --device hw:2", "hw:2", null)]
    public void Options_overrule_the_profile(string options, string? device, int? channel)
    {
        _microphone.IsPlugged = false;
        Listen(options.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal((device, channel), _opened);
    }

    [Theory]
    [InlineData("--button hold", 2, "push-to-talk, mute, mute-switch or none")]
    [InlineData("--device ", 2, "not an empty one")]
    [InlineData("--channel 0", 2, "--channel takes")]
    [InlineData("--record-limit 5", 2, "--record-limit needs --record")]
    [InlineData("--record ", 1, "a file name is empty")]
    [InlineData("--button mute", 1, "the board pc has no button")]
    [InlineData("--board respeker-2mic", 1, "did you mean respeaker-2mic?")]
    public void Bad_options_are_refused(string options, int exitCode, string cause) =>
        Listen(options.Split(' ')).Refused(exitCode, cause);

    private static string[] Words(Call call) =>
        [.. call.Succeeded().Json.Select(json => json.GetProperty("text").GetString()!)];

    private static string[] Events(Call call) => WakeOptionTests.Events(call);

    private static double EndOf(JsonElement json) => json.GetProperty("end").GetDouble();

    private static string Outcome(JsonElement json) =>
        $"{json.GetProperty("start")} {json.GetProperty("end")} {json.GetProperty("confidence")}";

    private ManifestRow[] Recorded(string folder) => [.. Manifest.Read(_scratch[folder], [], RequiredLabels.None)];

    private void Press(double from, double until)
    {
        _microphone.At(from, () => _bench.Forced[ButtonPin] = PinValue.Low);
        _microphone.At(until, () => _bench.Forced.Remove(ButtonPin));
    }

    private void AssertReleased()
    {
        Assert.Equal(Off, _bench.Spi!.Colours[^1]);
        Assert.True(_bench.Spi.IsDisposed);
        Assert.Empty(_bench.Modes);
    }

    private Call Listen(params string[] options) => Run(["--threshold", "0", .. options]);

    private Call Run(params string[] options)
    {
        Hardware hardware = _bench.Hardware with
        {
            OpenMicrophone = (device, channel) =>
            {
                _opened = (device, channel.Microphone);
                return _microphone.Open();
            },
            Time = _microphone,
            Stop = _microphone.End,
            QueuedBlocks = _queuedBlocks,
        };
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var terminal = new Terminal("earshot", () => Stream.Null, output, error);
        var root = new RootCommand { new ListenCommand(terminal, hardware) };
        int exitCode = terminal.Run(root, ["listen", "--json", .. options]);
        return new Call(exitCode, output.ToString(), error.ToString());
    }
}
