using System.Text.Json;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Unit.Tools.Commands;

[Collection(nameof(ToyCorpus))]
public sealed class EvaluateCommandTests(ToyCorpus toy) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Accuracy_is_given_for_each_noise_and_SNR_and_falls_with_it()
    {
        JsonElement json = Assert.Single(
            Call.Tool("evaluate", toy["toy.earshot"], toy["test"], "--noise", toy["noise"], "--snr", "20,-30", "--json")
                .Succeeded().Json);
        Dictionary<string, JsonElement> groups =
            json.GetProperty("groups").EnumerateArray().ToDictionary(group => group.GetProperty("labels").GetRawText());

        Assert.Equal(3 * 36, groups["{}"].GetProperty("words").GetInt32());
        Assert.Equal(100, groups["""{"noise":"none"}"""].GetProperty("accuracy").GetDouble());
        Assert.Equal(100, groups["""{"noise":"hiss","snr":"20"}"""].GetProperty("accuracy").GetDouble());
        Assert.InRange(groups["""{"noise":"hiss","snr":"-30"}"""].GetProperty("accuracy").GetDouble(), 10, 60);
        Assert.InRange(groups["""{"snr":"-30"}"""].GetProperty("uncompensated").GetDouble(), 10, 60);
    }

    [Theory]
    [InlineData("talk", "test-other")]
    [InlineData("music", "noise")]
    public void Talk_or_music_is_heard_alone_and_with_each_noise_and_harms_more_the_louder_it_is(
        string name, string source)
    {
        string[] call = ["evaluate", toy["toy.earshot"], toy["test"], "--json", "--synthetic", "white", "--snr", "20"];
        Dictionary<string, double> Accuracies(string decibels) =>
            Call.Tool([.. call, $"--{name}", toy[source], "--behind", decibels]).Succeeded().Json[0]
                .GetProperty("groups").EnumerateArray()
                .Where(own => own.GetProperty("labels").EnumerateObject().ToArray() is [{ Name: "noise" }])
                .ToDictionary(
                    own => own.GetProperty("labels").GetProperty("noise").GetString()!,
                    own => own.GetProperty("accuracy").GetDouble());

        (Dictionary<string, double> soft, Dictionary<string, double> loud) = (Accuracies("50"), Accuracies("-30"));

        Assert.All((string[])[name, $"white+{name}"], noise =>
        {
            Assert.InRange(soft[noise], 95, 100);
            Assert.InRange(loud[noise], 0, 70);
        });
        Assert.Equal(100, loud["white"]);
        Call.Tool([.. call, "--behind", "10"]).Refused(2, "--behind needs --talk or --music");
    }

    [Fact]
    public void Results_are_grouped_by_the_manifests_columns_and_confusions_are_counted()
    {
        string manifest = _scratch.Write("list.csv", $"""
            path,text,seat
            {toy["test/rise/0.wav"]},rise,front
            {toy["test/rise/1.wav"]},fall,back
            {toy["test/rise/2.wav"]},fall,Back
            {toy["test/fall/0.wav"]},jump,front
            """);

        Call call = Call.Tool("evaluate", toy["toy.earshot"], manifest).Succeeded();

        Assert.Matches(@"all +4 +25\.00 .*\nseat back +2 +0\.00 .*\nseat front +2 +50\.00 ", call.Output);
        Assert.Matches(@"fall +rise +2 .*\njump +fall +1 ", call.Output);
        Assert.Contains("the model lacks count as errors: jump", call.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Other_speech_needs_no_text_and_a_noise_may_be_one_file()
    {
        string[] call = ["evaluate", toy["toy.earshot"], toy["test"], "--json", "--snr", "10"];

        Call loose = Call.Tool([.. call, "--other", toy["test-other/rice"], "--noise", toy["noise/hiss.wav"]]);

        Assert.Equal(Call.Tool([.. call, "--other", toy["test-other"], "--noise", toy["noise"]]).Succeeded(), loose);
    }

    [Fact]
    public void A_higher_threshold_trades_false_commands_for_misses()
    {
        string[] command =
        [
            "evaluate", toy["toy.earshot"], toy["test"], "--other", toy["test-other"],
            "--noise", toy["noise"], "--snr", "0",
        ];
        JsonElement listening =
            Assert.Single(Call.Tool([.. command, "--json"]).Succeeded().Json).GetProperty("listening");
        double[] Column(string name) =>
            [.. listening.GetProperty("thresholds").EnumerateArray().Select(row => row.GetProperty(name).GetDouble())];

        Assert.Contains(listening.GetProperty("modelThreshold").GetDouble(), Column("threshold"));
        Assert.Equal(Column("missed").Order(), Column("missed"));
        Assert.Equal(Column("other").OrderDescending(), Column("other"));
        Assert.True(Column("missed")[0] < Column("missed")[^1] && Column("other")[0] > Column("other")[^1]);
        Assert.InRange(listening.GetProperty("delay").GetProperty("median").GetDouble(), 0.1, 0.4);
        Assert.Matches(@"\nthreshold +hit, % (.*\n)+0\.70 \(the model's\) +\d", Call.Tool(command).Succeeded().Output);
    }

    [Fact]
    public void Methods_are_compared_on_the_same_audio_with_their_errors_against_the_true_noise()
    {
        string[] command =
        [
            "evaluate", toy["toy.earshot"], toy["test"], "--synthetic", "white,chirp", "--snr", "10",
            "--tracker", "gated,first-frames", "--compensation", "mmse,model",
        ];
        JsonElement json = Assert.Single(Call.Tool([.. command, "--json"]).Succeeded().Json);
        JsonElement MethodsIn(string noise) => json.GetProperty("groups").EnumerateArray()
            .Single(group => group.GetProperty("labels").GetRawText() == $$"""{"noise":"{{noise}}"}""")
            .GetProperty("methods");
        double ErrorOf(string noise, string method) =>
            MethodsIn(noise).GetProperty(method).GetProperty("noiseError").GetDouble();

        Assert.Equal(
            ["mmse/gated", "mmse/first-frames", "model/gated", "model/first-frames", "none/gated"],
            MethodsIn("none").EnumerateObject().Select(method => method.Name));
        Assert.Equal(
            JsonValueKind.Null, MethodsIn("none").GetProperty("mmse/gated").GetProperty("noiseError").ValueKind);
        Assert.InRange(ErrorOf("white", "mmse/first-frames"), 0.1, 1.5);
        Assert.InRange(ErrorOf("chirp", "mmse/first-frames"), 4, 15);
        Assert.InRange(ErrorOf("chirp", "mmse/gated"), 0.1, 2);
        Assert.Equal(ErrorOf("chirp", "mmse/gated"), ErrorOf("chirp", "model/gated"));
        Assert.Matches(@"\nnoise error, dB +gated +first-frames\n", Call.Tool(command).Succeeded().Output);
    }

    [Fact]
    public void The_report_is_one_file_in_which_names_stay_text()
    {
        Directory.CreateDirectory(_scratch["noise"]);
        _scratch.Write("noise/<b onload='x'>&.wav", Signals.Noise(3 * Signals.Rate, 500, seed: 1));
        Call call = Call.Tool(
            "evaluate", toy["toy.earshot"], toy["test"], "--other", toy["test-other"], "--noise", _scratch["noise"],
            "--synthetic", "sweep", "--snr", "10,-20", "--report", _scratch["report.html"]).Succeeded();
        string page = File.ReadAllText(_scratch["report.html"]);
        string[] sources =
            [.. page.Split("src=\"")[1..].Select(rest => rest[..rest.IndexOf('"', StringComparison.Ordinal)])];

        // Two noises, and three kinds of false command.
        Assert.Equal(5, sources.Length);
        Assert.All(sources, source =>
            Assert.StartsWith("data:image/png;base64,iVBOR", source, StringComparison.Ordinal));
        Assert.DoesNotMatch("<b |<script|<link|href=", page);
        Assert.Contains("noise &lt;b onload=&#39;x&#39;&gt;&amp;, snr -20", page, StringComparison.Ordinal);
        Assert.Contains($"<td>{call.OutputLines[1].Split(' ')[^1]}</td>", page, StringComparison.Ordinal);
        Assert.Matches("(?s)<h2>Confusions</h2>\n<div>.*<h2>Misses against false commands", page);
    }

    [Fact]
    public void A_report_that_cannot_be_written_is_refused_before_the_work() =>
        Call.Tool("evaluate", "m", "list", "--report", _scratch["no/report.html"]).Refused(1, "report.html", "no such");

    [Fact]
    public void SNRs_without_noise_or_that_are_no_numbers_are_a_wrong_call()
    {
        Call.Tool("evaluate", "m", "list", "--snr", "10").Refused(2, "--snr needs --noise");
        Call.Tool("evaluate", "m", "list", "--noise", "n", "--snr", "10,loud").Refused(2, "--snr takes decibels");
        Call.Tool("evaluate", "m", "list", "--synthetic", "white,pink")
            .Refused(2, "white, sweep, chirp or rectangular");
    }

    [Theory]
    [InlineData("a b c", "a b c", "")]
    [InlineData("a b c", "a x c", "b>x")]
    [InlineData("a b c", "b c", "a>")]
    [InlineData("a", "x a y", ">x >y")]
    [InlineData("a b", "", "a> b>")]
    public void Word_errors_are_the_fewest_edits(string said, string heard, string expected)
    {
        WordErrors errors =
            WordErrors.Between(said.Split(' '), heard.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal(expected, string.Join(' ', errors.Confusions.Select(pair => $"{pair.Said}>{pair.Heard}")));
    }

    [Fact]
    public void Inspect_describes_the_model()
    {
        JsonElement json = Assert.Single(Call.Tool("inspect", toy["toy.earshot"], "--json").Succeeded().Json);

        Assert.Equal("""["bücke","fall","rise"]""", json.GetProperty("words").GetRawText());
        Assert.Equal(new FileInfo(toy["toy.earshot"]).Length, json.GetProperty("bytes").GetInt32());
        Assert.Equal(3 * 6 + 1, json.GetProperty("states").GetInt32());
        Assert.Matches(
            "(?s)words +bücke fall rise\n.*with no loop\nendpoint +a pause of 0.33 s\n",
            Call.Tool("inspect", toy["toy.earshot"]).Succeeded().Output);
        Call.Tool("inspect", toy["toy.master"]).Refused(1, "this is a master");
    }
}
