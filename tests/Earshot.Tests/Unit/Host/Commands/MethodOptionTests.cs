using Earshot.Acoustics.Gmm;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Noise.Estimators;

namespace Earshot.Tests.Unit.Host.Commands;

public sealed class MethodOptionTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_choice_hears_the_drive_in_its_own_way_and_the_default_is_gated_MMSE()
    {
        string[] choices =
        [
            "--tracker gated --compensation mmse", "--tracker first-frames", "--tracker em", "--tracker proximal",
            "--tracker proximal --forgetting 0.99", "--tracker proximal --relaxation 0.5", "--tracker proximal-search",
            "--tracker particles", "--compensation model", "--compensation none",
        ];
        string[] usual = ["recognize", "--json", "--threshold", "0", Inputs.DrivePath];
        Call[] calls = Array.ConvertAll(choices, choice => Call.Device([.. usual, .. choice.Split(' ')]).Succeeded());

        Assert.All(calls, call =>
            Assert.Equal(Inputs.DriveWords, call.Json.Select(json => json.GetProperty("text").GetString())));
        Assert.Distinct(calls.Select(call => call.Output));
        Assert.Equal(Call.Device(usual).Output, calls[0].Output);
    }

    [Fact]
    public void Each_name_stands_for_the_choice_that_it_spells()
    {
        static string Bare(string name) => name.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant();
        Assert.Equal(Enum.GetNames<TrackerKind>().Select(Bare), Method.TrackerNames.Select(Bare));
        Assert.Equal(Enum.GetNames<CompensationMethod>().Select(Bare), Method.CompensationNames.Select(Bare));
    }

    [Theory]
    [InlineData("--tracker kalman", "gated, first-frames, em, proximal, proximal-search or particles")]
    [InlineData("--tracker em,gated", "--tracker takes")]
    [InlineData("--tracker all", "--tracker takes")]
    [InlineData("--compensation 1", "mmse, none, model or jud")]
    [InlineData("--forgetting 0.9", "--forgetting needs --tracker proximal")]
    [InlineData("--tracker em --relaxation 1", "--relaxation needs --tracker proximal")]
    [InlineData("--tracker proximal --relaxation 0", "from 0.1 to 10")]
    [InlineData("--tracker proximal --forgetting NaN", "from 0 to 1")]
    public void A_wrong_choice_is_a_wrong_call(string options, string message) =>
        Call.Device(["recognize", Inputs.DrivePath, .. options.Split(' ')]).Refused(2, message);

    [Theory]
    [InlineData("--compensation", "model")]
    [InlineData("--tracker", "proximal-search")]
    public void A_Sphinx_model_has_no_means_to_compensate(string option, string value)
    {
        string model = _scratch.Write("car.earshot", Compiled.BytesOf(Compiled.CarGrammar, isSphinx: true));
        Call.Device(["recognize", Inputs.DrivePath, "--model", model, option, value]).Refused(1, option, "compiled");
    }

    [Theory]
    [InlineData("--compensation", "none")]
    [InlineData("--compensation", "model")]
    [InlineData("--n-best", "1")]
    [InlineData("--tracker", "first-frames")]
    [InlineData("--tracker", "em")]
    [InlineData("--tracker", "proximal")]
    [InlineData("--tracker", "proximal-search")]
    [InlineData("--tracker", "particles")]
    public void A_network_takes_every_method_and_hears_the_same_words_by_other_scores(string option, string value)
    {
        string[] command =
        [
            "recognize", "--json", "--threshold", "0", Compiled.CarPath,
            "--model", _scratch.Write("car.earshot", Compiled.BytesOf(Compiled.CarGrammar)),
        ];

        Call call = Call.Device([.. command, option, value]).Succeeded();

        Assert.Empty(Compiled.CarPhrases.Except(call.Json.Select(json => $"{json.GetProperty("text")}")));
        Assert.NotEqual(Call.Device(command).Output, call.Output);
    }

    [Fact]
    public void A_model_without_spectra_serves_for_all_else()
    {
        (Model whole, GmmModel own) = (Model.BuiltIn, (GmmModel)Model.BuiltIn.Acoustics);
        var acoustics = new GmmModel(own.Context, own.Projection, own.Mixtures, spectra: null);
        Model model = whole.With(acoustics: acoustics);
        string[] command =
            ["recognize", Inputs.DrivePath, "--model", _scratch.Write("bare.earshot", ModelFile.Write(model))];

        Assert.Equal(Call.Device([.. command[..3], Inputs.ModelPath]).Output, Call.Device(command).Succeeded().Output);
        Call.Device([.. command, "--compensation", "model"]).Refused(1, "quantize it again");
        Assert.Throws<NotSupportedException>(() =>
            new Recognizer(model, new RecognizerOptions { Compensation = CompensationMethod.Model }));
    }
}
