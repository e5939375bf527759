using System.Numerics.Tensors;
using Earshot.Features;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;

namespace Earshot.Tests.Unit.Tools.Neural;

/// <summary>Each gradient foretells what a small step does to a weighted sum of the embeddings.</summary>
public class EncoderPassTests
{
    private static readonly NetworkMaster Master = NetworkMaster.English;

    private readonly FeatureFrames _features = new FeatureExtractor(Master.FrontEnd).Extract(Inputs.DriveWord(1));
    private readonly EncoderPass _pass;
    private readonly float[] _weights;

    public EncoderPassTests()
    {
        var random = new Random(1);
        _pass = new EncoderPass(Master.Encoder, _features, Master.FrontEnd.Math);
        _weights = [.. _pass.Embeddings.ToArray().Select(_ => (float)random.Gaussian())];
    }

    [Fact]
    public void The_gradient_by_a_transform_after_the_first_layer_is_right()
    {
        FloatLinear identity = FloatLinear.Identity(Master.Encoder.Width);
        float[] gradient = new float[identity.ParameterCount];
        identity.AddGradient(_pass.FirstLayer, _pass.Backward(_weights), gradient);
        float rate = 1 / TensorPrimitives.SumOfSquares<float>(gradient);
        float SumAfter(float step) => Sum(identity.MovedBy(Array.ConvertAll(gradient, own => step * rate * own)));

        Assert.Equal(2, SumAfter(1) - SumAfter(-1), 0.15);
    }

    [Fact]
    public void The_gradient_by_the_bands_is_right()
    {
        float[] gradient = _pass.BandGradient(_pass.Backward(_weights), _features.FramesReady);
        float SumAfter(int stepQ8)
        {
            foreach ((int at, float own) in gradient.Index())
            {
                FeatureFrame frame = _features[at / Frames.BandStride];
                frame.CompensatedBandsQ8[at % Frames.BandStride] += (short)(stepQ8 * Math.Sign(own));
                frame.NoisyBandsQ8[at % Frames.BandStride] += (short)(stepQ8 * Math.Sign(own));
            }

            return Sum(transform: null);
        }

        Assert.Equal(1, (SumAfter(1) - SumAfter(-2)) / (2 * gradient.Sum(Math.Abs) / 256), 0.15);
    }

    private float Sum(FloatLinear? transform) => TensorPrimitives.Dot(
        new EncoderPass(Master.Encoder, _features, Master.FrontEnd.Math, transform).Embeddings, _weights);
}
