using System.Text.Json;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Tools;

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

    [Fact]
    public void Results_are_grouped_by_the_manifests_columns_and_confusions_are_counted()
    {
        string manifest = _scratch.Write("list.csv", $"""
            path,text,seat
            {toy["test/rise/0.wav"]},rise,front
            {toy["test/rise/1.wav"]},fall,back
            {toy["test/rise/2.wav"]},fall,back
            {toy["test/fall/0.wav"]},jump,front
            """);

        Call call = Call.Tool("evaluate", toy["toy.earshot"], manifest).Succeeded();

        Assert.Matches(@"all +4 +25\.00 .*\nseat back +2 +0\.00 .*\nseat front +2 +50\.00 ", call.Output);
        Assert.Matches(@"fall +rise +2 .*\njump +fall +1 ", call.Output);
        Assert.Contains("the model lacks count as errors: jump", call.Error, StringComparison.Ordinal);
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
    public void SNRs_without_noise_or_that_are_no_numbers_are_a_wrong_call()
    {
        Call.Tool("evaluate", "m", "list", "--snr", "10").Refused(2, "--snr needs --noise");
        Call.Tool("evaluate", "m", "list", "--noise", "n", "--snr", "10,loud").Refused(2, "--snr takes decibels");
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
