using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.Features;
using Earshot.FixedPoint;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>A class's JUD transform (Lu, eq. 5): y = Hx + g + N(0, Φ).</summary>
internal sealed record Distortion(Matrix<double> Jacobian, Vector<double> Bias, Matrix<double> Uncertainty);

/// <summary>An utterance's noise, and the transforms that it gives: <see cref="Mismatch"/> in double precision.</summary>
internal sealed class NoiseModel
{
    private const int Statics = MfccBlock.StaticCount;

    private readonly double _phaseFactor;
    private readonly Matrix<double> _dct;
    private readonly Matrix<double> _inverseDct;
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
        _inverseDct = _dct.TransposeAndMultiply(_dct).Solve(_dct).Transpose();
        (_mean, _covariance) = (_dct * means, Weighted(variances).TransposeAndMultiply(_dct));
    }

    /// <summary>The mismatch function, linearised at a class's mean.</summary>
    public Distortion At(Vector<double> clean)
    {
        Vector<double> statics = clean.SubVector(0, Statics);
        Vector<double> ratios = (_inverseDct * (_mean - statics)).Map(gap => Math.Exp(Math.Min(gap / 2, 100)));
        Vector<double> sums = ratios.Map(ratio => 1 + ratio * ratio + 2 * _phaseFactor * ratio);
        Matrix<double> jacobian = Weighted((1 + _phaseFactor * ratios).PointwiseDivide(sums)) * _inverseDct;
        Matrix<double> masked = CreateMatrix.DenseIdentity<double>(Statics) - jacobian;
        Vector<double> bias = CreateVector.Dense<double>(MfccBlock.FeatureCount);
        bias.SetSubVector(0, Statics, masked * statics + _dct * sums.PointwiseLog());
        return new(
            Blocks(jacobian, 1, 1),
            bias,
            Blocks((masked * _covariance).TransposeAndMultiply(masked), (double)Deltas.FirstVarianceQ8 / Fixed.OneQ8, (double)Deltas.SecondVarianceQ8 / Fixed.OneQ8));
    }

    /// <summary>A block for the statics, and multiples of it for the two differences.</summary>
    private static Matrix<double> Blocks(Matrix<double> block, double firstGain, double secondGain) =>
        block.DiagonalStack(block * firstGain).DiagonalStack(block * secondGain);

    private Matrix<double> Weighted(Vector<double> weights) => _dct.MapIndexed((_, band, own) => own * weights[band]);
}
