using System.Device.Gpio;
using System.Diagnostics;
using Earshot.CommandLine;
using Earshot.Host;
using Earshot.Host.Actions;
using Earshot.Host.Boards;
using Earshot.Host.Commands;
using Earshot.Tests.Unit.Host.Actions;
using Earshot.Tests.Unit.Host.Actions.Mqtt;
using Earshot.Tests.Unit.Host.Actions.Pins;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Commands;

/// <summary><c>recognize --config</c>.</summary>
public sealed class ActionTrialTests : IDisposable
{
    private const string Echo = "on.'*' = { run = ['echo', '{text}'], timeout_seconds = 600 }";

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task A_stream_acts_while_its_output_is_blocked_and_loses_no_line()
    {
        using var output = new BlockedWriter();
        string path = _rig.Scratch.Write("c", "on.stop.run = ['touch', 'stopped']");
        var terminal =
            new Terminal("earshot", () => new Pipe(File.ReadAllBytes(Inputs.DrivePath)), output, TextWriter.Null);
        Task<int> running = Task.Run(() => Earshot.Host.Program.Run(terminal, ["recognize", "--config", path, "-"]));

        await Rig.Until(() => File.Exists(_rig.Scratch["stopped"]));
        output.Unblock();

        Assert.Equal(0, await running);
        Assert.Equal(Call.Device(["recognize", Inputs.DrivePath]).Output, output.ToString().ReplaceLineEndings("\n"));
    }

    [Fact]
    public void A_dry_run_of_the_sample_says_what_would_be_done_and_leaves_the_results_alone()
    {
        Call call = Recognize(File.ReadAllText(Rig.SamplePath), "--json", "--dry-run").Succeeded();

        Assert.Equal(Inputs.DriveWords, call.Json.Select(json => json.GetProperty("text").GetString()));
        Assert.Collection(
            call.ErrorLines,
            line => Assert.Equal("earshot: go: would set lamp (GPIO 12) to on", line),
            line => Assert.Matches("""^earshot: up: would run \["echo", "heard up with confidence [\d.]+"\]$""", line),
            line => Assert.Equal("earshot: yes: would toggle lamp (GPIO 12)", line),
            line => Assert.Equal("earshot: stop: would set lamp (GPIO 12) to off", line),
            line => Assert.Equal("earshot: stop: would pulse buzzer (GPIO 13) for 0.2 s", line));
    }

    [Fact]
    public void The_sample_suits_a_ReSpeaker_with_its_comments_taken_off()
    {
        Configuration configuration = _rig.Load(Rig.WholeSample);
        configuration.CheckNames(Model.BuiltIn, compilation: null, Assert.Fail);
        configuration.CheckPins(BoardProfiles.Load(configuration.Board!));

        Assert.Equal(("respeaker-2mic", "localhost"), (configuration.Board, configuration.Broker?.Host));
    }

    [Fact]
    public void A_dry_run_needs_neither_the_programs_nor_the_secrets()
    {
        Call call = Recognize(
            """
            mqtt = { host = 'localhost', username = 'car', password_file = 'absent' }
            on.go = [{ run = ['./absent'] }, { publish = 'car/{intent}', payload = 'ON', retain = true }]
            """,
            "--dry-run");

        Assert.Equal(
            ["earshot: go: would run [\"./absent\"]", "earshot: go: would publish to car/go, retained: ON"],
            call.Succeeded().ErrorLines);
    }

    [Fact]
    public void Recordings_wait_for_their_programs_so_that_none_is_dropped()
    {
        Call call = Recognize(Echo, Inputs.DrivePath, Inputs.DrivePath).Succeeded();
        Assert.Equal(
            Enumerable.Repeat(Inputs.DriveWords, 3).SelectMany(words => words).Select(word => $"earshot: echo: {word}"),
            call.ErrorLines);
    }

    [Fact]
    public void An_action_that_fails_gives_exit_code_1() =>
        Recognize("on.stop.run = ['false']").Refused(1, "earshot.toml:1: warning: false failed");

    [Theory]
    [InlineData("\n[[on.og]]\nrun = ['true']", "earshot.toml:2: the model has no intent \"og\"; did you mean go?")]
    [InlineData("board = 'respeaker-2mic'\npins.lamp.gpio = 17", "earshot.toml:2: GPIO 17 is the button")]
    [InlineData("pins.lamp.gpio = 32", "earshot.toml:1: a Raspberry Pi's header has GPIO 0 to 27, not 32")]
    [InlineData("model = 'absent.earshot'", "absent.earshot: no such file")]
    public void A_bad_configuration_is_refused_before_any_audio_is_read(string toml, string expected)
    {
        Call call = Recognize(toml, "--dry-run");

        call.Refused(1, expected);
        Assert.Empty(call.Output);
    }

    [Fact]
    public void A_dry_run_of_nothing_is_a_wrong_call() =>
        Call.Device(["recognize", "--dry-run", Inputs.DrivePath]).Refused(2, "--dry-run needs --config");

    [Fact]
    public void Pins_are_driven_where_there_are_some()
    {
        var chips = new List<RecordingChip>();
        string[] lines = Try(_ =>
        {
            chips.Add(new RecordingChip());
            return new GpioController(chips[^1]);
        });

        Assert.Equal(["echo: go"], lines);
        Assert.Equal(["12 Low", "12 High", "12 Low", "12 released"], chips.SelectMany(chip => chip.Events));
    }

    [Fact]
    public void Without_pins_their_actions_are_described_and_the_rest_is_done() => Assert.Equal(
        ["warning: actions on pins are only described: no chip", "go: would toggle lamp (GPIO 12)", "echo: go"],
        Try(_ => throw new InputException("no chip")));

    [Fact]
    public async Task Recordings_are_published_before_the_exit_and_leave_the_status_alone()
    {
        using var broker = new Mosquitto();
        await broker.Start();
        using Subscriber subscriber = await Subscriber.To(broker);
        string toml = $"{broker.Toml}stale_seconds = 600\n[on.'*']\npublish = 'heard'\npayload = '{{text}}'";
        await Task.Run(() => Recognize(toml).Succeeded(), TestContext.Current.CancellationToken);

        await subscriber.Expect([.. Inputs.DriveWords.Select(word => $"heard {word}")]);
    }

    [Fact]
    public async Task On_a_stream_programs_touch_neither_the_audio_nor_the_results_and_a_signal_tidies_up()
    {
        string config = _rig.Scratch.Write("earshot.toml", """
            threshold = 0
            on.go.run = ['sh', '-c', 'wc -c; exec sleep 600']
            on.go.timeout_seconds = 600
            """);
        string[] command = [.. Call.Built("earshot"), "recognize", "--json", "--config", config, "-"];
        using Process earshot = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        CancellationToken end = TestContext.Current.CancellationToken;
        short[] audio = [.. Inputs.Drive, .. new short[Recognizer.SampleRate]];
        await earshot.StandardInput.BaseStream.WriteAsync(Wav.Of(audio).Patched(40, 0, 4), end);
        await earshot.StandardInput.BaseStream.FlushAsync(end);

        Assert.Equal("earshot: sh: 0", await earshot.StandardError.ReadLineAsync(end));
        foreach (string word in Inputs.DriveWords)
        {
            Assert.Matches($"^{{.*\"text\":\"{word}\"", await earshot.StandardOutput.ReadLineAsync(end));
        }

        Call.Process(["sh", "-c", $"kill {earshot.Id}"]).Succeeded();
        Assert.EndsWith("sh was killed at the end\n", await earshot.StandardError.ReadToEndAsync(end));
    }

    private Call Recognize(string toml, params string[] more)
    {
        string config = _rig.Scratch.Write("earshot.toml", toml);
        return Call.Device(["recognize", "--threshold", "0", "--config", config, Inputs.DrivePath, .. more]);
    }

    private string[] Try(Func<string?, GpioController> openGpio)
    {
        var lines = new List<string>();
        Configuration configuration = _rig.Load($"pins.lamp.gpio = 12\non.go.toggle = 'lamp'\n{Echo}");
        var hardware = new Hardware { OpenGpio = openGpio };
        using var trial = new ActionTrial(configuration, TrialMode.Recordings, hardware, lines.Add);
        trial.Perform(Rig.Heard("go"));

        Assert.True(trial.Finish());
        return [.. lines];
    }

    private sealed class BlockedWriter : StringWriter
    {
        private readonly TaskCompletionSource _unblocked = new();

        public void Unblock() => _unblocked.SetResult();

        public override void WriteLine(string? value)
        {
            _unblocked.Task.Wait();
            base.WriteLine(value);
        }
    }
}
