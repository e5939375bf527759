using Earshot.Acoustics.Tied;
using Earshot.Tools.Bridging;
using Earshot.Tools.Compiling;
using Earshot.Tools.Masters;
using Earshot.Tools.Nnet;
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
            [.. Enumerable.Range(0, BridgeNetwork.BlockFrames).Select(i =>
                new LabelledFrame(normalized, i, i / 8 * 11))];
        _loss = new StateLoss(
            _plain, Array.ConvertAll(_import.AllStates, _import.ClassOf), new StatePriors(_plain, _frames));
        _network = new BridgeNetwork(_import, random);
        foreach (ref float weight in _network.Network.Layers[^1].Weights)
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
        _network.Network.Refresh();
        FloatLayer own = _network.Network.Layers[layer];
        var gradient = new BridgeGradient(_network, _import, _loss);
        gradient.Accumulate(_frames, new Random(2));
        (float[] start, float[] slopes) = ([.. own.Weights], [.. gradient.Sums.Layers[layer].Weights]);
        const double Gain = 0.1;
        double step = Gain * _frames.Length / slopes.Sum(slope => (double)slope * slope);
        double At(double distance)
        {
            start.Zip(slopes, (weight, slope) => (float)(weight + distance * slope)).ToArray()
                .CopyTo(own.Weights);
            return gradient.Accumulate(_frames, new Random(2));
        }

        Assert.Equal(Gain, (At(step) - At(-step)) / 2, tolerance: Gain / 5);
    }

    [Fact]
    public void The_integer_bridge_gives_the_posteriors_of_the_network()
    {
        _network.Network.Refresh();
        double expected = new BridgeGradient(_network, _import, _loss).Accumulate(_frames, new Random(2));
        double MeanWith(FeatureBridge bridge) => _frames.Average(frame =>
        {
            short[] outputs = new short[_network.Network.OutputCount];
            bridge.Apply(frame.Centred, [frame.Frame], new short[bridge.WorkspaceLength], outputs);
            float[] bonuses = [.. outputs[bridge.FeatureCount..].Select(costQ8 => -StateLoss.Scale * costQ8 / 256)];
            return _loss.Differentiate(
                outputs.AsSpan(..bridge.FeatureCount), bonuses, frame.State, new float[outputs.Length]);
        });

        Assert.Equal(expected, MeanWith(_network.Quantize()), tolerance: 0.03);
        Assert.NotEqual(expected, MeanWith(_plain.Bridge), tolerance: 0.1);
    }
}
