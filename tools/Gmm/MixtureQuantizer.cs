using Earshot.Acoustics.Gmm;
using Earshot.FixedPoint;

namespace Earshot.Tools.Gmm;

/// <summary>Quantisation of diagonal GMMs, whose features have been given their scales.</summary>
internal static class MixtureQuantizer
{
    public static GmmSet Quantize(Mixtures mixtures, FeatureScale[] scales, int bits, Rounder rounder)
    {
        const double PrecisionUnit = GmmSet.PrecisionUnit;
        int meanBits = bits == 8 ? GmmSet.NarrowMeanShift : 0;
        int precisionBits = bits == 8 ? GmmSet.NarrowPrecisionShift : 0;
        short[] means = new short[mixtures.Means.Length];
        short[] precisionsQ15 = new short[means.Length];
        short[] baseCostsQ8 = new short[mixtures.LogWeights.Length];
        for (int component = 0, at = 0; component < baseCostsQ8.Length; component++)
        {
            // The peak comes from the rounded precisions, so each Gaussian still integrates to its weight.
            double logPeak = mixtures.LogWeights[component];
            foreach (FeatureScale scale in scales)
            {
                means[at] = rounder.Round(
                    scale.Apply(mixtures.Means[at]), -GmmSet.MeanLimit, GmmSet.MeanLimit, meanBits);
                precisionsQ15[at] = rounder.Round(
                    mixtures.Precisions[at] / scale.Gain * PrecisionUnit, 1, short.MaxValue, precisionBits);
                logPeak += Math.Log(precisionsQ15[at++] * scale.Gain / PrecisionUnit);
            }

            baseCostsQ8[component] = rounder.Round(-logPeak * Fixed.OneQ8, short.MinValue, short.MaxValue);
        }

        ushort[] componentCounts = Array.ConvertAll(mixtures.ComponentCounts, count => (ushort)count);
        return new GmmSet(bits, mixtures.Dimensions, componentCounts, baseCostsQ8, means, precisionsQ15);
    }
}
