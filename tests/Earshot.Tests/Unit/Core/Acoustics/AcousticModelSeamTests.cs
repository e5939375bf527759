using System.Text.Json;
using Earshot.CommandLine;
using Earshot.Confidence;
using Earshot.Graph;
using Earshot.ModelFiles;
using Earshot.Serialization;

namespace Earshot.Tests.Unit.Core.Acoustics;

/// <summary>A new kind of acoustic model needs its own code, and the one line that registers it.</summary>
public sealed class AcousticModelSeamTests : IDisposable
{
    private const int Rate = Recognizer.SampleRate;
    private const double LowHertz = 500, HighHertz = 3000;

    private static readonly Model Toy = CreateToy();

    private readonly Scratch _scratch = new();
    private readonly string _path;

    static AcousticModelSeamTests() => AcousticModelKinds.Register(ToneModel.Tag, ToneModel.Read);

    public AcousticModelSeamTests() => _path = _scratch.Write("toy.earshot", ModelFile.Write(Toy));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_toy_model_is_saved_and_loaded()
    {
        Model loaded = Model.Load(_path);

        Assert.IsType<ToneModel>(loaded.Acoustics);
        Assert.Equal(File.ReadAllBytes(_path), ModelFile.Write(loaded));
    }

    [Fact]
    public void A_toy_model_is_inspected()
    {
        JsonElement facts = Assert.Single(Call.Tool("inspect", _path, "--json").Succeeded().Json);

        Assert.Matches("acoustics +2 tones", Call.Tool("inspect", _path).Succeeded().Output);
        Assert.Equal(12, facts.GetProperty("sections").GetProperty(ToneModel.Tag).GetInt32());
        Assert.Equal((3, 2), (facts.GetProperty("states").GetInt32(), facts.GetProperty("features").GetInt32()));
    }

    [Fact]
    public void A_toy_model_is_decoded_by_the_program()
    {
        var random = new Random(1);
        double[] seconds = [0, HighHertz, 0, LowHertz, 0, HighHertz, 0];
        short[] tones = Signals.Make(
            seconds.Length * Rate, i =>
                20 * random.Gaussian() + (i % Rate < Rate / 3 ? Tone(seconds[i / Rate], i) : 0));
        string[] arguments =
            ["recognize", "--json", "--threshold", "0", "--model", _path, _scratch.Write("t.wav", tones)];

        Assert.Equal(
            [("high", 1), ("low", 3), ("high", 5)],
            Call.Device(arguments).Succeeded().Json.Select(heard =>
                (heard.GetProperty("text").GetString(), Math.Round(heard.GetProperty("start").GetDouble(), 1))));
    }

    [Fact]
    public void What_a_toy_model_cannot_do_is_refused_in_a_line() =>
        Call.Device(["recognize", "--model", _path, "--compensation", "model", Inputs.DrivePath])
            .Refused(ExitCode.BadInput, "--compensation model", "this kind of model");

    [Fact]
    public void A_kind_that_is_not_registered_is_refused()
    {
        byte[] file = File.ReadAllBytes(_path);
        byte[] other = Resealed.Of(
            file, Resealed.SectionsOf(file).Select(each => (each.Tag.Replace(ToneModel.Tag, "NEXT"), each.Body)));

        Call.Tool("inspect", _scratch.Write("other", other)).Refused(ExitCode.BadInput, "acoustic model", "upgrade");
    }

    [Fact]
    public void An_acoustic_model_and_a_graph_are_each_read_without_the_other()
    {
        byte[] file = File.ReadAllBytes(_path);
        T ReadOnly<T>(Func<SectionReader, T> read, params string[] tags) => SectionReader.Read(
            new MemoryStream(Resealed.Of(file, Resealed.SectionsOf(file).Where(each => tags.Contains(each.Tag)))),
            FileKind.Model,
            read);

        Model joined = Model.BuiltIn.With(
            acoustics: ReadOnly(AcousticModelKinds.Read, ToneModel.Tag),
            grammar: ReadOnly(ModelFile.ReadGrammar, "WORD", "GRPH"),
            confidence: Toy.Confidence);

        Assert.Equal(file, ModelFile.Write(joined));
    }

    [Fact]
    public void A_graph_is_refused_by_an_acoustic_model_that_lacks_its_states() =>
        Assert.Throws<InvalidDataException>(() => Toy.With(grammar: Model.BuiltIn.Grammar));

    private static double Tone(double hertz, int sample) => 8000 * Math.Sin(Math.Tau * hertz * sample / Rate);

    private static int BandOf(double hertz)
    {
        short[] bandsQ8 = Stages.BandsQ8(Signals.Make(Rate / 10, i => Tone(hertz, i)))[2];
        return Array.IndexOf(bandsQ8, bandsQ8[..25].Max());
    }

    private static Model CreateToy()
    {
        HmmState pause = new(0, 0, 0), low = new(1, 0, 0), high = new(2, 0, 0);
        Arc Pause(int graphState) => new(graphState, graphState, Arc.Pause, 1, 0);
        var graph = new DecodingGraph(
            2, [Pause(0), Pause(1), new(0, 1, 0, 1, 0), new(0, 1, 1, 1, 0)], [pause, pause, low, high]);
        var loop = new PhoneLoopModel(
            new DecodingGraph(1, [Pause(0), Pause(0), Pause(0)], [pause, low, high]),
            new short[PhoneLoopModel.FeatureCount]);
        return Model.BuiltIn.With(
            acoustics: new ToneModel([BandOf(LowHertz), BandOf(HighHertz)]),
            grammar: new CompiledGrammar(["low", "high"], graph),
            confidence: new ConfidenceModel(loop, 0, new short[ConfidenceModel.FeatureCount], 0));
    }
}
