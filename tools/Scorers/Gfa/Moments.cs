using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Gfa;

/// <summary>The weighted sums of 1, x and xxᵀ, for the latent vector x, which is known only by its posterior.</summary>
internal sealed class Moments(int size)
{
    private readonly double[] _sums = new double[size];
    private readonly double[] _products = new double[size * size];

    public double Count { get; private set; }

    public Vector<double> Mean => CreateVector.DenseOfArray(_sums) / Count;

    /// <summary>Σ (x − x̄)(x − x̄)ᵀ.</summary>
    public Matrix<double> Scatter =>
        Matrix<double>.Build.DenseOfRowMajor(size, size, _products) - Count * Mean.OuterProduct(Mean);

    public void Add(double weight, ReadOnlySpan<double> mean, ReadOnlySpan<double> covariance)
    {
        Count += weight;
        for (int row = 0; row < size; row++)
        {
            _sums[row] += weight * mean[row];
            for (int column = 0, at = row * size; column < size; column++, at++)
            {
                _products[at] += weight * (mean[row] * mean[column] + covariance[at]);
            }
        }
    }

    public void Add(Moments other)
    {
        Count += other.Count;
        TensorPrimitives.Add<double>(_sums, other._sums, _sums);
        TensorPrimitives.Add<double>(_products, other._products, _products);
    }
}
