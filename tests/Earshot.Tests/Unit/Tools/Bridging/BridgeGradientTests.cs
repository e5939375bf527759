using Earshot.Acoustics.Tied;
using Earshot.Tools.Bridging;
using Earshot.Tools.Compiling;
using Earshot.Tools.Masters;
using Earshot.Tools.Sphinx;

namespace Earshot.Tests.Unit.Tools.Bridging;

public sealed class BridgeGradientTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly MixtureImport _import;
    private readonly TiedMixtureModel _plain;
    private readonly LabelledFrame[] _frames;
    private readonly StateLoss _loss;
    private readonly BridgeNetwork _network;

    public BridgeGradientTests()
    {
        var random = new Random(1);
        _import = new MixtureImport(PhoneModel.Read(new ToySphinx().Write(_scratch)));
        _plain = _import.Keep(_import.AllStates, PlainBridge.Create(_import), frameStep: 1);
        var extractor = new FeatureExtractor(Model.BuiltIn.FrontEnd, new RecognizerOptions());
        var normalized = new NormalizedCepstra(400);
        normalized.Load(extractor.Extract(Inputs.Drive.AsSpan(..48000)).Cepstra, _plain.Bridge.UsualMeanQ5);
        _frames =
            [.. Enumerable.Range(0, BridgeGradient.BlockFrames).Select(i => new LabelledFrame(normalized, i, i / 8 * 11))];
        _loss = new StateLoss(
            _plain, Array.ConvertAll(_import.AllStates, _import.ClassOf), new StateCensus(_plain, _frames));
        _network = BridgeNetwork.Untrained(_import, random);
        foreach (ref float weight in _network.Weights(_network.LayerCount - 1))
        {
            weight = (float)(0.02 * random.Gaussian());
        }
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_step_along_a_layers_gradient_gains_what_the_gradient_says(int layer)
    {
        var transposed = new BridgeNetwork(_import);
        BridgeGradient.Transpose(_network, transposed);
        var gradient = new BridgeGradient(_network, transposed, _import, _loss);
        gradient.Run(_frames, new Random(2));
        (float[] start, float[] slopes) = ([.. _network.Weights(layer)], [.. gradient.Sum.Weights(layer)]);
        const double Gain = 0.1;
        double step = Gain * _frames.Length / slopes.Sum(slope => (double)slope * slope);
        double At(double distance)
        {
            start.Zip(slopes, (weight, slope) => (float)(weight + distance * slope)).ToArray()
                .CopyTo(_network.Weights(layer));
            return gradient.Run(_frames, new Random(2));
        }

        Assert.Equal(Gain, (At(step) - At(-step)) / 2, tolerance: Gain / 5);
    }

    [Fact]
    public void The_integer_bridge_gives_the_posteriors_of_the_network()
    {
        double expected =
            new BridgeGradient(_network, new BridgeNetwork(_import), _import, _loss).Run(_frames, new Random(2));
        double MeanWith(FeatureBridge bridge) => _frames.Average(frame =>
        {
            short[] outputs = new short[_network.Widths[^1]];
            bridge.Apply(frame.Centred, [frame.Frame], new short[bridge.WorkspaceLength], outputs);
            float[] bonuses = [.. outputs[bridge.FeatureCount..].Select(costQ8 => -StateLoss.Scale * costQ8 / 256)];
            return _loss.Differentiate(
                outputs.AsSpan(..bridge.FeatureCount), bonuses, frame.State, new float[outputs.Length]);
        });

        Assert.Equal(expected, MeanWith(_network.Quantize()), tolerance: 0.03);
        Assert.NotEqual(expected, MeanWith(_plain.Bridge), tolerance: 0.1);
    }
}
