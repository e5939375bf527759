using System.Text.Json;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Tests.Unit.Tools.Scorers;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Recipes;
using Earshot.Tools.Scorers.Sgmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Tools.Commands;

/// <summary>The papers' scorers and features, through the commands.</summary>
[Collection(nameof(ToyCorpus))]
public sealed class TrainScorersTests(ToyCorpus toy) : IDisposable
{
    private static readonly string[] Words = ["bücke", "fall", "rise"];

    private readonly Scratch _scratch = new();
    private readonly Random _random = new(7);

    private string Out => _scratch["out.earshot"];

    private string Master => _scratch["out.master"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--scorer gfa --gaussians 1 --shared-gaussians 2", "GFAH", 39)]
    [InlineData("--scorer sgmm --shared-gaussians 8 --factors 6 --gaussians 1", "SGMM", 39)]
    [InlineData("--scorer hmm2 --gaussians 1", "HMM2", 48)]
    [InlineData("--scorer wavelet-tree --features wavelets:0.5,LDA --gaussians 1", "STRM", 296)]
    [InlineData("--features mfcc,ff2,mean9,energy2s,formants,subbands --gaussians 1", "DIAG", 96)]
    public void Each_is_trained_saved_quantised_and_heard(string options, string tag, int featureCount)
    {
        Train($"{options} --epochs 0").Succeeded();
        string manifest = _scratch.Write("check.tsv", $"path\ttext\n{toy["test/rise/0.wav"]}\trise\n");
        Call check = Call.Tool("quantize", Master, "--out", _scratch["again"], "--check", manifest).Succeeded();
        JsonElement facts = Assert.Single(Call.Tool("inspect", Out, "--json").Succeeded().Json);

        Assert.Equal(Words, Words.SelectMany(word => Hear(word)));
        Assert.Contains("100.00% before, 100.00% after", check.Output, StringComparison.Ordinal);
        Assert.Equal(File.ReadAllBytes(Out), File.ReadAllBytes(_scratch["again"]));
        Assert.Equal(File.ReadAllBytes(Out), ModelFile.Write(Model.Load(Out)));
        Assert.True(facts.GetProperty("sections").TryGetProperty(tag, out _));
        Assert.Equal(
            (2, featureCount),
            (facts.GetProperty("formatVersion").GetInt32(), facts.GetProperty("features").GetInt32()));
    }

    [Fact]
    public void With_its_verifier_and_other_sounds_behind_the_takes_a_scorer_is_left_listening()
    {
        string sounds = $"--noise {toy["noise"]} --music {toy["noise"]} --talk {toy["train-other"]}";
        Train($"--features mfcc --gaussians 2 --epochs 1 {sounds}").Succeeded();
        short[] stream =
            [.. Words.SelectMany(word => ToyCorpus.Say(word, _random).Concat(Signals.Noise(8000, 10, seed: 1)))];

        Assert.Equal(Words, Stages.Recognize(stream, model: Model.Load(Out)).Texts());
        Assert.Empty(Stages.Recognize(Signals.Noise(3 * Signals.Rate, 300, seed: 1), model: Model.Load(Out)));
    }

    [Fact]
    public void New_words_learn_only_their_vectors_in_a_stored_subspace()
    {
        string shared = Stored.PathOf("subspace.master", "1.1");
        Train($"--scorer sgmm --acoustic {shared} --gaussians 1 --epochs 0").Succeeded();
        static IEnumerable<Matrix<double>> Shared(string path) =>
            ((SgmmDensities)((StreamMaster)MasterFile.Read(path)).Streams[0].Densities).Classes.Select(own =>
                own.Projection);

        Assert.Equal(Shared(shared), Shared(Master));
        Assert.Equal(Words, Words.SelectMany(word => Hear(word)));
    }

    [Fact]
    public void Sentences_are_labelled_with_states_beyond_the_words()
    {
        Clip[] clips = [.. Enumerable.Repeat(new Clip(ManifestRow.Of("drive"), Inputs.Drive), 3)];
        var augmenter = new Augmenter(clips, [], [], _random);

        var labelled =
            SentenceLabeller.Label(clips, augmenter, ToyData.FrontEnd, firstState: 7, seed: 1, new NoProgress());
        int[] states = [.. labelled.SelectMany(own => own.States).Distinct().Order()];
        Assert.All(labelled, own => Assert.Equal(own.Frames.FramesReady, own.States.Length));
        Assert.Equal([-1, 0, .. Enumerable.Range(7, Math.Max(states.Length - 2, 2))], states);
    }

    [Theory]
    [InlineData("subspace", "jud/gated", "mmse/gated none/gated jud/gated")]
    [InlineData("streams", "mmse/gated", "mmse/gated none/gated")]
    public void A_model_gets_the_compensation_that_it_was_trained_with_unless_told_otherwise(
        string name, string usual, string all)
    {
        string Methods(params string[] options) => string.Join(' ', Call
            .Tool(
                [
                    "evaluate",
                    Stored.PathOf($"{name}.earshot", "1.1"),
                    Stored.PathOf("manifest.tsv"),
                    "--json",
                    .. options,
                ])
            .Succeeded().Json[0].GetProperty("groups")[0].GetProperty("methods").EnumerateObject()
            .Select(own => own.Name));

        Assert.Equal($"{usual} none/gated", Methods());
        Assert.Equal(
            all,
            Methods(
                "--compensation",
                "all",
                "--synthetic",
                "rectangular",
                "--snr",
                "20,10",
                "--report",
                _scratch["r.html"]));
    }

    [Theory]
    [InlineData("subspace")]
    [InlineData("streams")]
    public void A_model_is_explained_and_only_its_channel_is_adapted(string name)
    {
        (string model, string wav) = (Stored.PathOf($"{name}.earshot", "1.1"), Stored.PathOf("spoken.wav"));
        string takes = _scratch.Write(
            "takes.tsv", "path\ttext\n" + string.Concat(Enumerable.Repeat($"{wav}\thello lamp on fan off\n", 4)));

        Call.Tool("explain", model, wav, "--out", _scratch["a.png"]).Succeeded();
        Call.Tool("adapt", model, takes, "--method", "channel", "--out", Out).Succeeded();
        Assert.Equal(Model.Load(model).FrontEnd.UsualCompensation, Model.Load(Out).FrontEnd.UsualCompensation);
        Call.Tool("adapt", model, takes, "--method", "map", "--out", Out).Refused(
            ExitCode.BadInput, "map cannot", "--method channel");
    }

    [Fact]
    public void JUD_is_refused_for_any_other_model() =>
        Call.Device(["recognize", "--compensation", "jud", Inputs.DrivePath]).Refused(
            ExitCode.BadInput, "--compensation jud", "--scorer sgmm");

    [Theory]
    [InlineData("--features mfc", "no \"mfc\"; name lda, mfcc")]
    [InlineData("--features mfcc,", "no \"\"")]
    [InlineData("--features mfcc,mfcc", "twice")]
    [InlineData("--features mfcc:5", "from 0 to 4")]
    [InlineData("--features mfcc:NaN", "is no weight")]
    [InlineData("--features mfcc:0", "no stream has any weight")]
    [InlineData("--features mfcc:1,ff2:1,lda:1,mean9:1,mean2s:1", "4 streams at most")]
    [InlineData("--features lda,mfcc,ff2,mean9,mean2s", "141 values")]
    [InlineData("--features wavelets", "--scorer wavelet-tree")]
    [InlineData("--features ff2,index", "--scorer hmm2")]
    [InlineData("--scorer hmm2 --features mfcc", "hmm2 scores ff2")]
    [InlineData("--scorer wavelet-tree --features mfcc", "wavelets alone")]
    [InlineData("--scorer wavelet-tree --gaussians 2", "beside the trees")]
    [InlineData("--scorer network --features mfcc", "--features needs another scorer")]
    [InlineData("--scorer gfa --compensation jud", "needs --scorer sgmm")]
    [InlineData("--scorer sgmm --features lda --compensation jud", "mfcc as its only features")]
    [InlineData("--compensation none", "--compensation needs")]
    [InlineData("--scorer gfa --factors 9", "at most 8")]
    [InlineData("--scorer hmm2 --factors 2", "gfa or sgmm")]
    [InlineData("--scorer gfa --acoustic x", "network or sgmm")]
    [InlineData("--scorer sgmm --acoustic x --factors 3", "cannot change the parts")]
    [InlineData("--from x --features mfcc", "cannot change the words")]
    public void Options_that_do_not_fit_are_refused_before_any_work(string options, string cause)
    {
        Train(options).Refused(ExitCode.WrongCall, cause);
        Assert.False(File.Exists(Out));
    }

    [Fact]
    public void A_master_without_a_subspace_cannot_be_shared() =>
        Train($"--scorer sgmm --acoustic {toy["toy.master"]}").Refused(ExitCode.BadInput, "no subspace");

    private Call Train(string options) =>
        Call.Tool(["train", toy["train"], .. options.Split(' '), "--states", "6", "--out", Out, "--master", Master]);

    private string[] Hear(string word) =>
        Stages.Recognize(
            ToyCorpus.Say(word, _random), new() { SingleUtterance = true, Threshold = 0 }, Model.Load(Out)).Texts();
}
