using System.Numerics.Tensors;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>A class under a <see cref="Distortion"/> or none: <see cref="WhitenedClass"/> in floating point.</summary>
internal sealed class NoisyClass
{
    /// <summary>Added to each variance, so that a factor exists whatever the noise hides.</summary>
    private const double Ridge = 1e-6;

    private readonly float[] _precisions;
    private readonly double _diagonalPeak;
    private readonly Lazy<Factored> _factored;

    public NoisyClass(SharedClass clean, Matrix<double> cleanCovariance, Distortion? distortion)
    {
        Matrix<double> cross =
            distortion is null ? cleanCovariance : ColumnKernels.Product(cleanCovariance, distortion.Jacobian);
        Matrix<double> covariance = distortion is null
            ? cross.Clone()
            : ColumnKernels.Product(cross.Transpose(), distortion.Jacobian) + distortion.Uncertainty;
        covariance.SetDiagonal(covariance.Diagonal() * (1 + Ridge));
        Mean =
            MasterFields.ToFloats(distortion is null ? clean.Mean : distortion.Jacobian * clean.Mean + distortion.Bias);
        _precisions = MasterFields.ToFloats(covariance.Diagonal().Select(variance => 1 / Math.Sqrt(variance)));
        _diagonalPeak = clean.LogWeight + _precisions.Sum(precision => Math.Log(precision));
        _factored = new(() =>
        {
            (Matrix<double> whitening, Matrix<double> centred) =
                (ColumnKernels.Whitening(covariance), clean.Projection.Transpose());
            centred.SetRow(0, centred.Row(0) - clean.Mean);
            centred = distortion is null ? centred : ColumnKernels.Product(centred, distortion.Jacobian);
            return new Factored(
                whitening.Diagonal().Sum(Math.Log),
                Padded(whitening),
                Padded(ColumnKernels.Product(whitening, centred)),
                ColumnKernels.Product(cross, whitening));
        });
    }

    public float[] Mean { get; }

    /// <summary>It is made when a frame first chooses the class.</summary>
    public Factored Factors => _factored.Value;

    /// <summary>The log likelihood under the UBM with a diagonal covariance.</summary>
    public double Preselect(ReadOnlySpan<float> frame)
    {
        Span<float> gaps = stackalloc float[frame.Length];
        TensorPrimitives.Subtract(frame, Mean, gaps);
        TensorPrimitives.Multiply(gaps, _precisions, gaps);
        return _diagonalPeak - TensorPrimitives.SumOfSquares<float>(gaps) / 2;
    }

    /// <summary>The columns, each padded to whole vectors.</summary>
    private static float[] Padded(Matrix<double> matrix)
    {
        int stride = FeatureRows.Padded(matrix.RowCount);
        float[] values = new float[matrix.ColumnCount * stride];
        double[] source = matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray();
        for (int column = 0; column < matrix.ColumnCount; column++)
        {
            TensorPrimitives.ConvertTruncating<double, float>(
                source.AsSpan(column * matrix.RowCount, matrix.RowCount), values.AsSpan(column * stride));
        }

        return values;
    }

    /// <param name="LogPeak">−ln |L|.</param>
    /// <param name="Whitening">The columns of L⁻¹.</param>
    /// <param name="Projection">The columns of B.</param>
    /// <param name="Gain">
    /// G = ΣHᵀL⁻ᵀ. Given a whitened residual e, the clean speech is N(Mv + Ge, Σ − GGᵀ) (Lu, eq. 12 and 13).
    /// </param>
    internal sealed record Factored(double LogPeak, float[] Whitening, float[] Projection, Matrix<double> Gain);
}
