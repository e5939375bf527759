using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Compensation;

/// <summary>
/// The clean-speech prior: a GMM over the log-mel bands, relative to the speech's level (Jiang, eq. 6).
/// </summary>
internal sealed class SpeechPrior
{
    public const int MaxComponents = 1024;

    public SpeechPrior(short[] weightCostsQ8, short[] meansQ8, short[] deviationsQ8, LogMath math)
    {
        Require.Within(weightCostsQ8.Length, 1, MaxComponents, "size of the speech prior");
        int length = weightCostsQ8.Length * Frames.BandCount;
        Require.Table(meansQ8, length, -SpeechLevel.RangeQ8, SpeechLevel.RangeQ8, "prior means");
        Require.Table(
            deviationsQ8, length, BandGaussian.LowestDeviationQ8, BandGaussian.HighestDeviationQ8, "prior deviations");
        WeightCostsQ8 = weightCostsQ8;
        MeansQ8 = meansQ8;
        DeviationsQ8 = deviationsQ8;
        Components = new BandGaussian[weightCostsQ8.Length];
        BandValues<short> meanQ8 = default, deviationQ8 = default;
        for (int k = 0; k < Components.Length; k++)
        {
            meansQ8.AsSpan(k * Frames.BandCount, Frames.BandCount).CopyTo(meanQ8);
            deviationsQ8.AsSpan(k * Frames.BandCount, Frames.BandCount).CopyTo(deviationQ8);
            Components[k] = new BandGaussian();
            Components[k].Set(meanQ8, deviationQ8, math);
        }

        Selection = new SelectionTable(Components, weightCostsQ8);
    }

    /// <summary>−ln of each component's weight.</summary>
    public short[] WeightCostsQ8 { get; }

    public short[] MeansQ8 { get; }

    public short[] DeviationsQ8 { get; }

    public BandGaussian[] Components { get; }

    public SelectionTable Selection { get; }
}
