using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// The sufficient statistics of an affine transform, for diagonal Gaussians. For each feature, with ξ the values of its
/// stream and a 1: the criterion's gradient Σ s ξ and its curvature Σ c ξ ξᵀ by that feature's row.
/// </summary>
internal sealed class RowStatistics(int featureCount, int width)
{
    private readonly float[] _products = new float[(width + 1) * (width + 1)];
    private readonly float[] _extended = new float[width + 1];

    /// <summary>For each row, the curvature and then the gradient; at the very end, the frames counted.</summary>
    public float[] Sums { get; private init; } = new float[featureCount * (width + 1) * (width + 2) + 1];

    public ref float FrameCount => ref Sums[^1];

    private int RowLength => (width + 1) * (width + 2);

    /// <summary>Adds up the shards' statistics at a weight, and clears them.</summary>
    public RowStatistics Total(IEnumerable<RowStatistics> shards, float weight) => new(featureCount, width)
    {
        Sums = Array.ConvertAll(Shards.Drain(shards.Select(shard => shard.Sums)), sum => sum * weight),
    };

    public void Add(int stream, ReadOnlySpan<float> values, ReadOnlySpan<float> byValue, ReadOnlySpan<float> curvatures)
    {
        values[..width].CopyTo(_extended);
        _extended[width] = 1;
        for (int i = 0; i <= width; i++)
        {
            TensorPrimitives.Multiply(_extended, _extended[i], _products.AsSpan(i * (width + 1)));
        }

        for (int i = 0; i < width; i++)
        {
            Span<float> row = Sums.AsSpan((stream * width + i) * RowLength, RowLength);
            Span<float> curvature = row[.._products.Length], gradient = row[_products.Length..];
            TensorPrimitives.MultiplyAdd(_products, curvatures[i], curvature, curvature);
            TensorPrimitives.MultiplyAdd(_extended, byValue[i], gradient, gradient);
        }
    }

    /// <summary>A row's gradient, and its curvature with a prior that holds it in place.</summary>
    /// <param name="priorFrames">The prior's weight, in frames.</param>
    public (Vector<double> Gradient, Matrix<double> Curvature) RowOf(int feature, double priorFrames)
    {
        const double Least = 1e-12;
        (int first, int size) = (feature * RowLength, width + 1);
        double stiffness = 1 + priorFrames / Math.Max(FrameCount, 1);
        return (
            Vector<double>.Build.Dense(size, i => Sums[first + size * size + i]),
            Matrix<double>.Build.Dense(size, size, (i, j) =>
                i == j ? Sums[first + i * size + j] * stiffness + Least : Sums[first + i * size + j]));
    }
}
