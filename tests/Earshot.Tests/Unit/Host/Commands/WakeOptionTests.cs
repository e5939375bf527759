using Earshot.ModelFiles;

namespace Earshot.Tests.Unit.Host.Commands;

/// <summary><c>--wake</c> and its keys. The drive says go, left, right, up and so on, one every 1.6 s.</summary>
public sealed class WakeOptionTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Waking_and_timing_out_are_events_and_what_is_ignored_is_rejected()
    {
        Call call = Recognize("--json", "--all", "--wake", " LEFT ", "--wake-seconds", "2");

        Assert.Equal(["rejected go", "wake left", "command right", "timeout", "rejected up"], Events(call)[..5]);
        Assert.True(call.Json[0].GetProperty("asleep").GetBoolean());
        Assert.Equal(["event", "file", "start", "end"], call.Json[3].EnumerateObject().Select(field => field.Name));
        Assert.Equal(
            call.Json[1].GetProperty("end").GetDouble() + 2, call.Json[3].GetProperty("start").GetDouble(), 1e-9);
    }

    [Fact]
    public void Plain_lines_name_the_events() => Assert.Collection(
        Recognize("--all", "--wake", "left", "--wake-seconds", "2").Succeeded().OutputLines[..4],
        line => Assert.Contains("s  rejected, asleep: go  (", line),
        line => Assert.Contains("s  wake: left  (", line),
        line => Assert.Contains("s  right  (", line),
        line => Assert.EndsWith("s  timeout", line));

    [Theory]
    [InlineData("", "wake go", "command left", "timeout")]
    [InlineData("--wake up", "wake up", "command down", "timeout")]
    [InlineData("--wake-seconds 0.5", "wake go", "timeout")]
    public void Options_overrule_the_configuration(string options, params string[] expected)
    {
        string[] more = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(expected, Events(Recognize(["--json", .. Config("wake = 'Go'\nwake_seconds = 2"), .. more])));
    }

    [Fact]
    public void Waking_and_timing_out_have_actions_of_their_own()
    {
        string[] config = Config("""
            wake = 'go'
            wake_seconds = 2
            mqtt.host = 'localhost'
            on.'*'.run = ['echo', '{text}']
            on_wake.run = ['ding', '{text}']
            on_timeout.publish = 'asleep'
            """);

        Assert.Collection(
            Recognize([.. config, "--dry-run"]).Succeeded().ErrorLines,
            line => Assert.Equal("""earshot: wake: would run ["ding", "go"]""", line),
            line => Assert.Equal("""earshot: left: would run ["echo", "left"]""", line),
            line => Assert.StartsWith("""earshot: timeout: would publish to asleep: {"event":"timeout",""", line));
        Assert.Equal(
            ["""earshot: wake: would run ["ding", "go"]"""],
            Call.Device(["try", "go", .. config, "--dry-run"]).ErrorLines);
    }

    [Theory]
    [InlineData("--wake", "hey computer", 1, "--wake: the model has no phrase \"hey computer\" to wake on; use ")]
    [InlineData("--wake", "go left", 1, "compile a grammar with \"public <wake> = go left;\"")]
    [InlineData("--wake", "hal 9000", 1, "no phrase \"hal nine thousand\"")]
    [InlineData("--wake", "r2d2", 1, "spell numbers out")]
    [InlineData("--wake", " ", 2, "--wake takes a phrase of the model, not an empty one")]
    [InlineData("--wake-seconds", "0", 2, "--wake-seconds takes a number from 0.1 to 86400")]
    [InlineData("--wake-seconds", "3", 1, "--wake-seconds: this needs a wake phrase")]
    public void A_bad_option_is_refused(string option, string value, int exitCode, string cause) =>
        Recognize(option, value).Refused(exitCode, cause);

    [Theory]
    [InlineData("\nwake = 'computer'", ":2: the model has no phrase \"computer\" to wake on")]
    [InlineData("wake = ''", ":1: bad value for wake")]
    [InlineData("\n[[on_wake]]\nrun = ['true']", ":2: this needs a wake phrase")]
    public void A_bad_key_is_refused_with_its_line(string toml, string cause) =>
        Recognize(Config(toml)).Refused(1, $"earshot.toml{cause}");

    [Fact]
    public void The_start_of_a_phrase_is_no_wake_phrase_and_the_cure_is_a_rule()
    {
        string model = _scratch.Write("a.earshot", ModelFile.Write(Phrasebook.Of("steer: go left")));
        Recognize("--model", model, "--wake", "go").Refused(1, "add \"public <wake> = go;\" to its grammar");
    }

    /// <summary>Each line of JSON as its event and any text.</summary>
    internal static string[] Events(Call call) =>
    [
        .. call.Succeeded().Json.Select(json =>
            $"{json.GetProperty("event")}{(json.TryGetProperty("text", out var text) ? $" {text}" : "")}"),
    ];

    private static Call Recognize(params string[] options) =>
        Call.Device(["recognize", "--threshold", "0", Inputs.DrivePath, .. options]);

    private string[] Config(string toml) => ["--config", _scratch.Write("earshot.toml", toml)];
}
