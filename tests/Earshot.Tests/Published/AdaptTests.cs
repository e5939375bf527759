using System.Text.Json;
using Earshot.Tests.Unit.Tools.Adaptation;

namespace Earshot.Tests.Published;

/// <summary>Whole runs of the released tool's <c>adapt</c>.</summary>
public sealed class AdaptTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Out => _scratch["out.earshot"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("klfa", false)]
    [InlineData("fmllr", false)]
    [InlineData("mllr", false)]
    [InlineData("map", false)]
    [InlineData("klfa", true)]
    [InlineData("fmllr", true)]
    [InlineData("mllr", true)]
    [InlineData("map", true)]
    public void A_compiled_model_learns_from_one_long_recording_and_keeps_its_slots(string method, bool isSphinx)
    {
        string model = _scratch.Write("car.earshot", Compiled.BytesOf(Compiled.CarGrammar, isSphinx));
        JsonElement report = Call.PublishedTool(
            "adapt", model, FarDrive.WritePhrases(_scratch), "--method", method, "--out", Out, "--json")
                .Succeeded().Json[0];

        Assert.Equal(6, report.GetProperty("transcribed").GetInt32());
        Assert.Equal(Compiled.BytesOf(Compiled.CarGrammar, isSphinx), File.ReadAllBytes(model));
        Recognition[] heard = FarDrive.AssertSurer(Model.Load(model), Out, FarDrive.Phrases, Compiled.CarPhrases);
        Assert.Equal("three", heard[0].Slots["level"]);
    }

    [Fact]
    public void With_no_method_each_that_the_data_allows_is_tried_and_the_best_is_written()
    {
        string manifest = FarDrive.Write(_scratch);
        JsonElement report = Adapt(manifest, "--json").Succeeded().Json[0];

        JsonElement[] trials = [.. report.GetProperty("trials").EnumerateArray()];
        static string MethodOf(JsonElement json) => json.GetProperty("method").GetString()!;
        Assert.Equal(["channel", "klfa", "fmllr", "mllr", "map", "klfa+map"], trials.Select(MethodOf));
        Assert.Equal(MethodOf(trials.MinBy(trial => trial.GetProperty("riskAfter").GetDouble())), MethodOf(report));
        byte[] best = File.ReadAllBytes(Out);
        Adapt(manifest, "--method", MethodOf(report)).Succeeded();
        Assert.Equal(best, File.ReadAllBytes(Out));
    }

    [Fact]
    public void Where_no_method_helps_the_table_is_printed_and_nothing_is_written()
    {
        for (int i = 0; i < 16; i++)
        {
            _scratch.Write($"takes/{Inputs.DriveWords[i / 2]}/{i}.wav", Inputs.DriveWord(i / 2));
        }

        _scratch.Write("out.earshot", "earlier");
        Call call = Adapt(_scratch["takes"]);

        Assert.Equal(1, call.ExitCode);
        Assert.Matches("no method helps.*nothing was written", call.ErrorLines[^1]);
        Assert.Matches(@"method +errors before +after +risk before +after\nchannel +\d", call.Output);
        Assert.Equal("earlier", File.ReadAllText(Out));
    }

    private Call Adapt(params string[] arguments) =>
        Call.PublishedTool(["adapt", Inputs.ModelPath, .. arguments, "--out", Out]);
}
