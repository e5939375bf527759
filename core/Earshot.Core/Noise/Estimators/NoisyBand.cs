using System.Runtime.CompilerServices;
using Earshot.Compensation;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>The first-order (VTS) distribution of one noisy band, given a Gaussian of speech and the noise.</summary>
/// <param name="MeanQ8">The log-add of the two means (Yao, eq. 1.12).</param>
/// <param name="NoiseShareQ8">Its derivative by the noise (eq. 1.20); the rest is by the channel.</param>
/// <param name="VarianceQ16">The two variances, in those shares: from 1/16 to 16.</param>
internal readonly record struct NoisyBand(int MeanQ8, int NoiseShareQ8, int VarianceQ16)
{
    /// <summary>No band is believed to lie further from its mean, so that one click cannot throw a tracker.</summary>
    internal const int LargestErrorQ8 = 4 * Fixed.OneQ8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NoisyBand Of(int band, BandGaussian speech, int noiseQ8, int noiseDeviationQ8, LogMath math)
    {
        int gapQ8 = noiseQ8 - speech.MeanQ8(band);
        int smallerShareQ8 = math.ShareQ8.At(Fixed.Abs(gapQ8));
        int shareQ8 = gapQ8 > 0 ? Fixed.OneQ8 - smallerShareQ8 : smallerShareQ8;
        int speechQ16 = speech.DeviationQ8(band) * speech.DeviationQ8(band);
        int varianceQ16 = speechQ16 + Fixed.RoundShift((noiseDeviationQ8 * noiseDeviationQ8 - speechQ16) * shareQ8, 8);
        return new NoisyBand(math.AddQ8(speech.MeanQ8(band), noiseQ8), shareQ8, varianceQ16);
    }

    public int ErrorQ8(int observedQ8) => Fixed.Clamp(observedQ8 - MeanQ8, -LargestErrorQ8, LargestErrorQ8);

    /// <summary>−ln p(y), up to a constant (eq. 1.13).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CostQ8(int observedQ8, LogMath math)
    {
        int errorQ8 = ErrorQ8(observedQ8);
        return ((errorQ8 * errorQ8 << 8) / VarianceQ16 + math.LogQ8((ulong)VarianceQ16, 16)) >> 1;
    }
}
