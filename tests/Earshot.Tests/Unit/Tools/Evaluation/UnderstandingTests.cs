using System.Text.Json;

namespace Earshot.Tests.Unit.Tools.Evaluation;

/// <summary>
/// Three recordings: the first is labelled rightly, the second with another slot, the third is no command.
/// </summary>
public sealed class UnderstandingTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public UnderstandingTests()
    {
        string grammar = _scratch.Write("g", "public <fan> = set the (front | rear) {zone} fan to (1..5) {level};");
        Call.Tool("compile", grammar, "--out", _scratch["m"]).Succeeded();
        _scratch.Write("a.wav", Speech.Stream(Speech.Of("set the front fan to three")));
        _scratch.Write("b.wav", Speech.Stream(Speech.Of("set the rear fan to five")));
        _scratch.Write("c.wav", Speech.Stream(Speech.Of("what a lovely morning")));
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("slots", "zone=Front; level=3", "zone=rear;level=four", "level=1; zone=rear")]
    [InlineData("values", """{"zone": "front", "level": 3.0}""", "zone=rear; level=4", "zone=rear; level=1")]
    [InlineData("slots.zone\tvalues.level", "front\t3", "rear\t4", "rear\t1")]
    [InlineData("zone\tlevel", "front\tthree", "rear\t4", "rear\t1")]
    public void Intents_and_slots_are_scored_from_any_form_of_columns(string columns, string a, string b, string c)
    {
        JsonElement summary = Evaluate(
            $"path\tintent\t{columns}\na.wav\tfan\t{a}\nb.wav\tFan\t{b}\nc.wav\tfan\t{c}", "--json")
            .Succeeded().Json[0].GetProperty("understanding");

        Assert.Equal(
            """[{"condition":"all","commands":3,"right":33.33,"intent":66.67,"slots":50,"missed":33.33}]""",
            $"{summary.GetProperty("conditions")}");
        Assert.Equal(
            """[{"name":"level","count":3,"right":33.33},{"name":"zone","count":3,"right":66.67}]""",
            $"{summary.GetProperty("slots")}");
    }

    [Fact]
    public void The_table_and_the_page_show_them_beside_the_words()
    {
        string manifest = "path\ttext\tintent\tslots.<b>\na.wav\tset the front fan to three\tfan\tx";

        Call call = Evaluate(manifest, "--report", _scratch["r.html"]).Succeeded();

        Assert.Matches(@"<b> +1 +0", call.Output);
        Assert.Contains("&lt;b&gt;", File.ReadAllText(_scratch["r.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Slots_in_no_known_form_are_refused_with_their_line() =>
        Evaluate("path\tintent\tslots\na.wav\tfan\tfront three").Refused(1, "t.tsv:2", "no known form");

    private Call Evaluate(string manifest, params string[] options) =>
        Call.Tool(["evaluate", _scratch["m"], _scratch.Write("t.tsv", manifest), .. options]);
}
