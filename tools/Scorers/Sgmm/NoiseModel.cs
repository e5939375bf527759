using System.Numerics.Tensors;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.Features;
using Earshot.FixedPoint;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>A class's JUD transform (Lu, eq. 5): y = Hx + g + N(0, Φ).</summary>
internal sealed record Distortion(Matrix<double> Jacobian, Vector<double> Bias, Matrix<double> Uncertainty);

/// <summary>
/// An utterance's noise, and the transforms that it gives: <see cref="Mismatch"/> in double precision.
/// </summary>
internal sealed class NoiseModel
{
    private const int Statics = MfccBlock.StaticCount, Width = MfccBlock.FeatureCount;

    private readonly double _phaseFactor;
    private readonly Matrix<double> _dct;

    /// <summary>C⁺ᵀ.</summary>
    private readonly Matrix<double> _dual;

    private readonly Vector<double> _mean;
    private readonly Matrix<double> _covariance;

    public NoiseModel(FeatureFrames frames, AffineMap dct, double phaseFactor)
    {
        (int first, int count) = frames.SpeechRegion.GetOffsetAndLength(frames.FramesReady);
        Vector<double> means = CreateVector.Dense<double>(Frames.BandCount), variances = means.Clone();
        for (int frame = first; frame < first + count; frame++)
        {
            for (int band = 0; band < Frames.BandCount; band++)
            {
                means[band] += (double)frames[frame].NoiseMeanQ8[band] / Fixed.OneQ8 / count;
                variances[band] += Math.Pow((double)frames[frame].NoiseDeviationQ8[band] / Fixed.OneQ8, 2) / count;
            }
        }

        _phaseFactor = phaseFactor;
        _dct = CreateMatrix.Dense(Statics, Frames.BandCount, (row, band) =>
            Math.ScaleB(dct.Weights[row * dct.InputCount + band], -dct.Shift - MfccBlock.Shift));
        _dual = _dct.TransposeAndMultiply(_dct).Solve(_dct);
        (_mean, _covariance) = (_dct * means, Weighted(variances).TransposeAndMultiply(_dct));
    }

    /// <summary>The mismatch function, linearised at a class's mean.</summary>
    public Distortion At(Vector<double> clean)
    {
        Vector<double> statics = clean.SubVector(0, Statics);
        Vector<double> ratios = ((_mean - statics) * _dual).Map(gap => Math.Exp(Math.Min(gap / 2, 100)));
        Vector<double> sums = ratios.Map(ratio => 1 + ratio * ratio + 2 * _phaseFactor * ratio);
        Matrix<double> jacobian =
            ColumnKernels.Product(Weighted((1 + _phaseFactor * ratios).PointwiseDivide(sums)), _dual);
        Matrix<double> masked = CreateMatrix.DenseIdentity<double>(Statics) - jacobian;
        Vector<double> bias = CreateVector.Dense<double>(Width);
        bias.SetSubVector(0, Statics, masked * statics + _dct * sums.PointwiseLog());
        return new(
            Blocks(jacobian, 1, 1),
            bias,
            Blocks(
                ColumnKernels.Product(ColumnKernels.Product(masked, _covariance), masked),
                (double)Deltas.FirstVarianceQ8 / Fixed.OneQ8,
                (double)Deltas.SecondVarianceQ8 / Fixed.OneQ8));
    }

    /// <summary>A block for the statics, and multiples of it for the two differences.</summary>
    private static Matrix<double> Blocks(Matrix<double> block, double firstGain, double secondGain)
    {
        (double[] values, double[] own) = (new double[Width * Width], block.AsColumnMajorArray());
        for (int column = 0; column < Width; column++)
        {
            (int part, int within) = int.DivRem(column, Statics);
            double gain = part == 0 ? 1 : part == 1 ? firstGain : secondGain;
            Span<double> into = values.AsSpan(column * Width + part * Statics);
            TensorPrimitives.Multiply(own.AsSpan(within * Statics, Statics), gain, into);
        }

        return CreateMatrix.Dense(Width, Width, values);
    }

    private Matrix<double> Weighted(Vector<double> weights) => _dct * CreateMatrix.DiagonalOfDiagonalVector(weights);
}
