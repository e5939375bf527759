using Earshot.Acoustics;
using Earshot.Acoustics.Tied;
using Earshot.FixedPoint;
using Earshot.Tools.Compiling;
using Earshot.Tools.Nnet;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Acoustics;

/// <summary>The Gaussians of a compiled model: codebooks in several streams, behind a bridge.</summary>
internal sealed class AdaptableTiedMixtures(TiedMixtureModel model, LogMath math) : AdaptableGaussians(
    model.Codebooks.StreamCount,
    model.Codebooks.Width,
    Unpack(model.Codebooks, shape => shape),
    Unpack(model.Codebooks, shape => MathF.ScaleB(shape & 0xFF, -Codebooks.DeviationBits - Codebooks.PrecisionBits)))
{
    private readonly FloatNetwork _plain = FloatNetwork.Of([model.Bridge.Plain]);
    private readonly FloatNetwork? _network = model.Bridge.Network is [] ? null : FloatNetwork.Of(model.Bridge.Network);

    public override IAcousticModel Acoustics => model;

    /// <summary>
    /// No likelihood, which would undo some of what the bridge learned: to tell states apart. The model has never heard
    /// the user's words, so its means move further, and so many of them need more examples.
    /// </summary>
    public override AdaptationTuning Tuning => new(0, MeanRate: 0.03f, MeanPrecision: 2, MeanEffort: 2);

    public override int StreamOf(int gaussian) => gaussian / model.Codebooks.Size % StreamCount;

    public override void Store()
    {
        for (int i = 0; i < Means.Length; i++)
        {
            ref short shape = ref model.Codebooks.Shapes[PlaceOf(i, Width)];
            shape = MixtureImport.Pack(Means[i], shape & 0xFF);
        }
    }

    /// <summary>The features are a sum of two maps' outputs, so each takes the matrix and one the offsets.</summary>
    public override IAcousticModel Transform(Matrix<double> matrix, Vector<double> offsets)
    {
        AffineMap[] network = model.Bridge.Network;
        var bridge = new FeatureBridge(
            model.Bridge.UsualMeanQ5,
            MapQuantizer.Compose(model.Bridge.Plain, matrix, offsets),
            network is [] ? [] : [.. network[..^1], MapQuantizer.Compose(network[^1], matrix, 0 * offsets)]);
        return new TiedMixtureModel(
            bridge, model.FrameStep, model.Codebooks, model.StateCodebooks, model.StateClasses, model.Weights,
            model.ScaleQ24);
    }

    public override IDifferentiableScorer CreateScorer() =>
        new DifferentiableTiedScorer(model, new(_plain), _network is null ? null : new(_network), math);

    /// <summary>From the order by Gaussian and feature to that by row, feature and lane.</summary>
    private static int PlaceOf(int index, int width)
    {
        (int gaussian, int feature) = Math.DivRem(index, width);
        return (gaussian / Codebooks.Lanes * width + feature) * Codebooks.Lanes + gaussian % Codebooks.Lanes;
    }

    private static float[] Unpack(Codebooks books, Func<short, float> valueOf) =>
        [.. Enumerable.Range(0, books.Shapes.Length).Select(i => valueOf(books.Shapes[PlaceOf(i, books.Width)]))];
}
