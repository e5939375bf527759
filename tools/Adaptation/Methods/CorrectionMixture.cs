using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>The GMM of the new place's bands, whose posteriors weigh the corrections of KLFA and RATZ.</summary>
internal sealed class CorrectionMixture
{
    /// <summary>32 Gaussians. Twice as many gain nothing from three minutes, and take twice the time.</summary>
    private const int Doublings = 5;

    /// <summary>
    /// Costs are scaled by this, so that a frame blends several corrections. At 1, the corrections jump from frame to
    /// frame, and the model's differences take the jumps for speech.
    /// </summary>
    private const float Sharpness = 0.3f;

    private const int MostFrames = 20_000;

    private readonly GmmSet _mixture;

    /// <param name="logPeaks">Each weighted component's log density at its mean.</param>
    /// <param name="means">In nats, by component and padded band.</param>
    /// <param name="precisions">1 / σ, laid out like them.</param>
    public CorrectionMixture(double[] logPeaks, IEnumerable<double> means, IEnumerable<double> precisions)
    {
        const int OneQ7 = Fixed.OneQ8 / 2, PrecisionUnit = GmmSet.PrecisionUnit / OneQ7;
        (double highest, var rounder) = (logPeaks.Max(), new Rounder());
        short[] Round(IEnumerable<double> values, double unit, int lowest, int limit) =>
            [.. values.Select(value => rounder.Round(value * unit, lowest, limit))];
        _mixture = new GmmSet(
            16,
            Frames.BandStride,
            [(ushort)logPeaks.Length],
            Round(logPeaks.Select(peak => highest - peak), Fixed.OneQ8, 0, short.MaxValue),
            Round(means, OneQ7, -GmmSet.MeanLimit, GmmSet.MeanLimit),
            Round(precisions, PrecisionUnit, 0, short.MaxValue));
    }

    public int Count => _mixture.ComponentCounts[0];

    public static CorrectionMixture Fit(short[][] bandsQ8, IProgressDisplay progress)
    {
        int step = bandsQ8.Length / MostFrames + 1;
        float[][] frames = [.. bandsQ8.Where((_, i) => i % step == 0).Select(FeatureExtractor.ToNats)];
        Mixtures fitted = PriorTrainer.Fit(frames, Doublings, new Random(1), progress);
        return new(
            Array.ConvertAll(fitted.LogPeaks, peak => (double)Sharpness * peak),
            fitted.Means.Select(mean => (double)mean),
            fitted.Precisions.Select(precision => Math.Sqrt(Sharpness) * precision));
    }

    /// <summary>Each component's posterior, as the device finds it.</summary>
    public static float[] SharesOf(BandCorrections corrections, short[] bandsQ8)
    {
        short[] sharesQ12 = new short[corrections.Count];
        corrections.Weigh(bandsQ8, ModelTables.Math, sharesQ12);
        return Array.ConvertAll(sharesQ12, shareQ12 => MathF.ScaleB(shareQ12, -BandCorrections.ShareBits));
    }

    /// <param name="correctionQ8">That of a component in a band.</param>
    public BandCorrections With(Func<int, int, double> correctionQ8, int scaleQ12 = BandCorrections.OneQ12)
    {
        const int Limit = BandCorrections.LimitQ8;
        double[] Row(int band) =>
        [
            .. Enumerable.Range(0, Count)
                .Select(k => Math.ScaleB(Math.Clamp(correctionQ8(k, band), -Limit, Limit), -BandCorrections.ShareBits)),
        ];

        double[][] rows = [.. Enumerable.Range(0, Frames.BandCount).Select(Row)];
        return new BandCorrections(
            _mixture, MapQuantizer.Quantize(rows, new double[rows.Length], outputLimit: Limit), scaleQ12);
    }
}
