using Earshot.Acoustics.Gmm;

namespace Earshot.Tools.Gmm;

/// <summary>A feature's scale and zero point, at which as little as possible is clipped or rounded.</summary>
/// <param name="Centre">The master's value that becomes zero.</param>
/// <param name="Gain">The integer units in one unit of the master.</param>
internal readonly record struct FeatureScale(double Centre, double Gain)
{
    /// <summary>This many deviations around every mean are never clipped.</summary>
    private const double LeastHeadroom = 3;

    /// <summary>And this many, if the narrowest Gaussian allows. More makes the 8-bit means coarser.</summary>
    private const double WantedHeadroom = 6;

    /// <summary>The narrowest deviation whose precision fits, in integer units, with room for rounding.</summary>
    private const double NarrowestDeviation = (1 << GmmSet.DeviationBits) + 1;

    private const int LargestMean =
        GmmSet.MeanLimit >> GmmSet.NarrowMeanShift << GmmSet.NarrowMeanShift;

    public static FeatureScale[] Fit(Mixtures mixtures) =>
        [.. Enumerable.Range(0, mixtures.Dimensions).Select(feature => Fit(mixtures, feature))];

    public double Apply(double value) => (value - Centre) * Gain;

    private static FeatureScale Fit(Mixtures mixtures, int feature)
    {
        (double Mean, double Deviation)[] gaussians =
        [
            .. from component in Enumerable.Range(0, mixtures.LogWeights.Length)
               let at = component * mixtures.Dimensions + feature
               select (mixtures.Means[at], 1.0 / mixtures.Precisions[at]),
        ];
        double centre = (gaussians.Min(own => own.Mean) + gaussians.Max(own => own.Mean)) / 2;
        double GainWith(double headroom) => gaussians.Min(own => Math.Min(
            LargestMean / Math.Abs(own.Mean - centre),
            GmmSet.FeatureLimit / (Math.Abs(own.Mean - centre) + headroom * own.Deviation)));

        double needed = NarrowestDeviation / gaussians.Min(own => own.Deviation);
        return new FeatureScale(centre, Math.Min(Math.Max(needed, GainWith(WantedHeadroom)), GainWith(LeastHeadroom)));
    }
}
