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

    public CorrectionMixture(short[][] bandsQ8, IProgressDisplay progress)
    {
        int step = bandsQ8.Length / MostFrames + 1;
        float[][] frames = [.. bandsQ8.Where((_, i) => i % step == 0).Select(FeatureExtractor.ToNats)];
        Mixtures fitted = PriorTrainer.Fit(frames, Doublings, new Random(1), progress);
        float highest = fitted.LogPeaks.Max();
        var rounder = new Rounder();
        short[] Round(IEnumerable<float> values, double unit, int lowest, int limit) =>
            [.. values.Select(value => rounder.Round(value * unit, lowest, limit))];

        const int OneQ7 = Fixed.OneQ8 / 2, PrecisionUnit = GmmSet.PrecisionUnit / OneQ7;
        _mixture = new GmmSet(
            16,
            Frames.BandStride,
            [(ushort)fitted.LogPeaks.Length],
            Round(fitted.LogPeaks.Select(peak => highest - peak), Sharpness * Fixed.OneQ8, 0, short.MaxValue),
            Round(fitted.Means, OneQ7, -GmmSet.MeanLimit, GmmSet.MeanLimit),
            Round(fitted.Precisions, Math.Sqrt(Sharpness) * PrecisionUnit, 0, short.MaxValue));
    }

    public int Count => _mixture.ComponentCounts[0];

    /// <summary>Each component's posterior, as the device finds it.</summary>
    public static float[] SharesOf(BandCorrections corrections, short[] bandsQ8)
    {
        short[] sharesQ12 = new short[corrections.Count];
        corrections.Weigh(bandsQ8, ModelTables.Math, sharesQ12);
        return Array.ConvertAll(sharesQ12, shareQ12 => MathF.ScaleB(shareQ12, -BandCorrections.ShareBits));
    }

    /// <param name="correctionQ8">That of a component in a band.</param>
    public BandCorrections With(Func<int, int, double> correctionQ8)
    {
        const int Limit = BandCorrections.LimitQ8;
        double[] Row(int band) =>
        [
            .. Enumerable.Range(0, Count)
                .Select(k => Math.ScaleB(Math.Clamp(correctionQ8(k, band), -Limit, Limit), -BandCorrections.ShareBits)),
        ];

        double[][] rows = [.. Enumerable.Range(0, Frames.BandCount).Select(Row)];
        return new BandCorrections(_mixture, MapQuantizer.Quantize(rows, new double[rows.Length], outputLimit: Limit));
    }
}
