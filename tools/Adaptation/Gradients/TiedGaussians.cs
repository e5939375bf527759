using Earshot.Acoustics;
using Earshot.Acoustics.Tied;
using Earshot.FixedPoint;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The Gaussians of a compiled model: codebooks in several streams, behind a bridge.</summary>
internal sealed class TiedGaussians(TiedMixtureModel model, LogMath math) : GaussianSet(
    model.Codebooks.StreamCount,
    model.Codebooks.Width,
    Unpack(model.Codebooks, shape => shape),
    Unpack(model.Codebooks, shape => MathF.ScaleB(shape & 0xFF, -Codebooks.DeviationBits - Codebooks.PrecisionBits)))
{
    private readonly TiedMixtureModel _copy = With(model, model.Bridge);
    private readonly LinearMap _plain = new(model.Bridge.Plain);
    private readonly LinearMap[] _layers = Array.ConvertAll(model.Bridge.Network, layer => new LinearMap(layer));

    public override IAcousticModel Acoustics => _copy;

    public override int StreamOf(int gaussian) => gaussian / _copy.Codebooks.Size % StreamCount;

    public override void Store()
    {
        short[] shapes = _copy.Codebooks.Shapes;
        for (int i = 0; i < Means.Length; i++)
        {
            ref short shape = ref shapes[PlaceOf(i, Width)];
            shape = Compiling.MixtureImport.Pack(Means[i], shape & 0xFF);
        }
    }

    /// <summary>The features are a sum of two maps' outputs, so each takes the matrix and one the offsets.</summary>
    public override IAcousticModel Transform(Matrix<double> matrix, Vector<double> offsets)
    {
        FeatureBridge bridge = _copy.Bridge;
        AffineMap[] network =
            _layers.Length > 0 ? [.. bridge.Network[..^1], _layers[^1].Then(matrix, 0 * offsets)] : [];
        return With(_copy, new FeatureBridge(bridge.UsualMeanQ5, _plain.Then(matrix, offsets), network));
    }

    public override IProbe CreateProbe() => new TiedProbe(_copy, _plain, _layers, math);

    private static TiedMixtureModel With(TiedMixtureModel model, FeatureBridge bridge)
    {
        Codebooks books = model.Codebooks;
        return new TiedMixtureModel(
            bridge,
            model.FrameStep,
            new Codebooks(books.StreamCount, books.Width, books.RowCount, books.BaseCostsQ4, [.. books.Shapes]),
            model.StateCodebooks,
            model.StateClasses,
            model.Weights,
            model.ScaleQ24);
    }

    /// <summary>From the order by Gaussian and feature to that by row, feature and lane.</summary>
    private static int PlaceOf(int index, int width)
    {
        (int gaussian, int feature) = Math.DivRem(index, width);
        return (gaussian / Codebooks.Lanes * width + feature) * Codebooks.Lanes + gaussian % Codebooks.Lanes;
    }

    private static float[] Unpack(Codebooks books, Func<short, float> valueOf) =>
        [.. Enumerable.Range(0, books.Shapes.Length).Select(i => valueOf(books.Shapes[PlaceOf(i, books.Width)]))];
}
