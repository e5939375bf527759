using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// Pan and Waibel's multivariate Gaussian network in floating point: y = αx + Σₖ p(k | x) rₖ over the bands, in nats.
/// All their parameters (eq. 3.3) are free, each as a move from a start: the means, the variances, rₖ and α.
/// </summary>
internal sealed class GaussianNetwork
{
    private const int Bands = Frames.BandCount;

    /// <summary>
    /// α moves this much for a move of 1. It touches every band of every frame, so it must move slowly.
    /// </summary>
    private const double ScaleStep = 0.2;

    /// <summary>α scales about a usual band, so that it does not shift the level as well.</summary>
    private const double UsualBand = -6;

    /// <summary>A derivative under this counts as this. A map that folds over has no density.</summary>
    private const double LeastSlope = 0.05;

    private readonly int _count;
    private readonly double _scale;
    private readonly double[] _logPeaks;
    private readonly double[,] _means, _precisions, _corrections;

    /// <summary>Each precision over its start's, whose deviation is the unit of the mean's move.</summary>
    private readonly double[,] _narrowings;

    /// <param name="moves">
    /// For each component and band: the mean, in deviations; ln 1/σ; and the correction. Then α.
    /// </param>
    public GaussianNetwork(BandCorrections start, ReadOnlySpan<float> moves)
    {
        const double OneQ7 = Fixed.OneQ8 / 2;
        (_count, GmmSet mixture) = (start.Count, start.Mixture);
        (_means, _precisions, _corrections) =
            (new double[_count, Bands], new double[_count, Bands], new double[_count, Bands]);
        _narrowings = new double[_count, Bands];
        _logPeaks = Array.ConvertAll(mixture.BaseCostsQ8, costQ8 => -(double)costQ8 / Fixed.OneQ8);
        _scale = Math.Clamp(
            1 + ScaleStep * moves[^1], LeastSlope, (double)BandCorrections.MaxScaleQ12 / BandCorrections.OneQ12);
        Matrix<double> vectors =
            MapQuantizer.WeightsOf(start.Vectors) * Math.ScaleB(1.0 / Fixed.OneQ8, BandCorrections.ShareBits);
        for (int k = 0, at = 0; k < _count; k++)
        {
            for (int band = 0; band < Bands; band++, at += 3)
            {
                int precisionQ15 = Math.Max((int)mixture.PrecisionsQ15[k * Frames.BandStride + band], 1);
                double precision = precisionQ15 * OneQ7 / GmmSet.PrecisionUnit;
                _means[k, band] = mixture.Means[k * Frames.BandStride + band] / OneQ7 + moves[at] / precision;
                _precisions[k, band] = precision * (_narrowings[k, band] = Math.Exp(moves[at + 1]));
                _corrections[k, band] = vectors[band, k] + moves[at + 2] - (_scale - 1) * UsualBand;
                _logPeaks[k] += moves[at + 1];
            }
        }
    }

    public static int ParameterCountOf(BandCorrections start) => 3 * start.Count * Bands + 1;

    /// <summary>The same map in the device's integers.</summary>
    public BandCorrections Quantize()
    {
        IEnumerable<double> Padded(double[,] values) =>
            from k in Enumerable.Range(0, _count)
            from band in Enumerable.Range(0, Frames.BandStride)
            select band < Bands ? values[k, band] : 0;
        return new CorrectionMixture(_logPeaks, Padded(_means), Padded(_precisions))
            .With((k, band) => _corrections[k, band] * Fixed.OneQ8, (int)Math.Round(_scale * BandCorrections.OneQ12));
    }

    /// <summary>Maps a frame, and returns ln |J|. As in the paper, J is taken to be diagonal.</summary>
    public double Forward(ReadOnlySpan<float> bands, Span<double> mapped)
    {
        double[] shares = SharesOf(bands);
        double logJacobian = 0;
        for (int band = 0; band < Bands; band++)
        {
            (double correction, _, double covariance) = MomentsOf(shares, band, bands[band]);
            mapped[band] = _scale * bands[band] + correction;
            logJacobian += Math.Log(Math.Max(_scale + covariance, LeastSlope));
        }

        return logJacobian;
    }

    /// <summary>Adds the gradient of f(y) + ln |J| by the moves (eq. 3.7), given that of f by y.</summary>
    public void Backward(ReadOnlySpan<float> bands, ReadOnlySpan<float> byMapped, Span<float> gradient)
    {
        (double[] shares, double[] byLogit) = (SharesOf(bands), new double[_count]);
        for (int band = 0; band < Bands; band++)
        {
            (double correction, double slope, double covariance) = MomentsOf(shares, band, bands[band]);
            double byJacobian = 1 / Math.Max(_scale + covariance, LeastSlope);
            gradient[^1] += (float)(ScaleStep * (byMapped[band] * (bands[band] - UsualBand) + byJacobian));
            for (int k = 0, at = 3 * band; k < _count; k++, at += 3 * Bands)
            {
                (double own, double lead) = (SlopeOf(k, band, bands[band]), _corrections[k, band] - correction);
                double bySlope = byJacobian * shares[k] * lead;
                byLogit[k] += shares[k] * (byMapped[band] * lead + byJacobian * (lead * (own - slope) - covariance));
                gradient[at] += (float)(bySlope * _precisions[k, band] * _narrowings[k, band]);
                gradient[at + 1] += (float)(2 * bySlope * own);
                gradient[at + 2] += (float)(shares[k] * (byMapped[band] + byJacobian * (own - slope)));
            }
        }

        for (int k = 0, at = 0; k < _count; k++)
        {
            for (int band = 0; band < Bands; band++, at += 3)
            {
                double z = (bands[band] - _means[k, band]) * _precisions[k, band];
                gradient[at] += (float)(byLogit[k] * z * _narrowings[k, band]);
                gradient[at + 1] += (float)(byLogit[k] * (1 - z * z));
            }
        }
    }

    /// <summary>The derivative of a component's log likelihood by a band.</summary>
    private double SlopeOf(int k, int band, double value) =>
        (_means[k, band] - value) * _precisions[k, band] * _precisions[k, band];

    /// <summary>
    /// Under the posteriors: the mean correction, the mean slope, and their covariance, which is ∂y/∂x − α.
    /// </summary>
    private (double Correction, double Slope, double Covariance) MomentsOf(double[] shares, int band, double value)
    {
        (double correction, double slope, double product) = (0, 0, 0);
        for (int k = 0; k < _count; k++)
        {
            double own = shares[k] * SlopeOf(k, band, value);
            correction += shares[k] * _corrections[k, band];
            slope += own;
            product += own * _corrections[k, band];
        }

        return (correction, slope, product - correction * slope);
    }

    private double[] SharesOf(ReadOnlySpan<float> bands)
    {
        double[] shares = [.. _logPeaks];
        for (int k = 0; k < _count; k++)
        {
            for (int band = 0; band < Bands; band++)
            {
                shares[k] += SlopeOf(k, band, bands[band]) * (bands[band] - _means[k, band]) / 2;
            }
        }

        Softmax.Apply(shares);
        return shares;
    }
}
