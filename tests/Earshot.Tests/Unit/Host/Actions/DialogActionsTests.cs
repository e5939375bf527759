using System.Text.Json;

namespace Earshot.Tests.Unit.Host.Actions;

/// <summary>Values, lists and dialogs in a configuration.</summary>
public sealed class DialogActionsTests : IDisposable
{
    private const string Grammar = """
        public <heat> = heat to (16..30,0.5) {degrees};
        public <call> = call <contact>;
        public <work> = use my work phone;
        """;

    private const string Top = "grammar = \"g\"\nlists.contact = \"home\"\n";

    private readonly Scratch _scratch = new();

    public DialogActionsTests()
    {
        _scratch.Write("g", Grammar);
        _scratch.Write("home", "say,value\nMargaret Thompson,\"a \"\"b\"\"\"\n");
        _scratch.Write("work", "Oliver Henderson\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("heat", """{"to": {values.degrees}}""", "heat to twenty one and a half", "21.5")]
    [InlineData("call", """{"to": "{values.contact}"}""", "call margaret thompson", "\"a \\\"b\\\"\"")]
    public void A_value_is_valid_JSON_in_a_payload(string intent, string payload, string phrase, string json)
    {
        Call call = Try($"mqtt.host = \"localhost\"\n[on.{intent}]\npublish = \"t\"\npayload = '{payload}'", phrase);

        JsonElement sent = JsonElement.Parse(call.Succeeded().ErrorLines[^1].Split("to t: ")[1]);
        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(json), sent.GetProperty("to")), $"{sent}");
    }

    [Theory]
    [InlineData("21.5", true)]
    [InlineData("[20, 21.50]", true)]
    [InlineData("\"twenty one and a half\"", true)]
    [InlineData("21", false)]
    public void A_condition_takes_the_value_or_the_words(string wanted, bool holds) => Assert.Equal(
        holds,
        Try($"[on.heat]\nrun = [\"true\"]\nwhen.degrees = {wanted}", "heat to twenty one and a half")
            .Succeeded().Error.Contains("would run", StringComparison.Ordinal));

    [Fact]
    public void An_action_replaces_a_list_before_the_next_command()
    {
        string[] said =
            ["call oliver henderson", "use my work phone", "call oliver henderson", "call margaret thompson"];

        Assert.Equal(
            ["command use my work phone", "command call oliver henderson"],
            Recognize("[on.work]\nlist = \"contact\"\nfile = \"work\"", said));
    }

    [Fact]
    public void An_action_opens_the_wake_window_and_the_wake_phrase_need_not_be_in_the_grammar() => Assert.Equal(
        ["wake hey computer", "command heat to twenty", "timeout ", "wake hey computer", "command use my work phone"],
        Recognize(
            "wake = \"hey computer\"\nwake_seconds = 3\n[on_start]\nwake_up = true",
            ["heat to twenty", "-", "heat to twenty", "hey computer", "use my work phone"]).Take(5));

    [Theory]
    [InlineData("[on.work]\nintents = [\"heta\"]", "c:4: the model has no intent \"heta\"")]
    [InlineData("[on.work]\nlist = \"contacts\"\nfile = \"work\"", "c:4: ")]
    [InlineData("[on.work]\nlist = \"contact\"", "file")]
    [InlineData("[on.work]\nintents = \"call\"\nseconds = 0", "c:5: ")]
    [InlineData("[on.heat]\nrun = [\"echo\", \"{values.degree}\"]", "degrees")]
    [InlineData("wake = \"use my work phone\"\n[on_wake]\nwake_up = true", "wake_up")]
    [InlineData("model = \"m\"", "both model and grammar")]
    public void A_fault_is_found_at_the_start(string toml, string part) => Try(toml, "heat to 20").Refused(1, part);

    private Call Try(string toml, string phrase) =>
        Call.Device(["try", "--dry-run", "--config", _scratch.Write("c", Top + toml), phrase]);

    private IEnumerable<string> Recognize(string toml, string[] phrases) =>
        from line in Call.Device(
            [
                "recognize", "--json", "--config", _scratch.Write("c", Top + toml),
                _scratch.Write("t.wav", HeadUnit.Talk("rms", phrases)),
            ]).Succeeded().Json
        select $"{line.GetProperty("event")} {(line.TryGetProperty("text", out JsonElement text) ? text : "")}";
}
