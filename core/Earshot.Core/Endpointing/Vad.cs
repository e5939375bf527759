using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Endpointing;

/// <summary>Voice activity detection (VAD): measures of how far a frame stands out from the noise.</summary>
internal static class Vad
{
    /// <summary>No band counts for more than this many deviations, so that one whistle is not speech.</summary>
    private const int LargestExcessQ8 = 8 * Fixed.OneQ8;

    /// <summary>Fewer lets a car's rumble pass for the loudest band; more hides weak vowels.</summary>
    private const int ClearDeviations = 4;

    private const int FadeSlope = 3;

    /// <summary>A band counts as no further than this from the noise, so that its products fit 16 bits.</summary>
    private const int LargestRiseQ8 = 32 * Fixed.OneQ8 - 1;

    /// <summary>
    /// The bands' mean excess over one deviation above the noise, in deviations; about 0.1 in noise alone.
    /// </summary>
    public static int ActivityQ8(NoisyFrame frame)
    {
        Vector128<short> sumsQ8 = default;
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> risesQ8 = Vector128.Clamp(
                Simd.Load(frame.BandsQ8, band) - Simd.Load(frame.NoiseMeanQ8, band), default, Simd.All(LargestRiseQ8));
            Vector128<short> zQ8 =
                Simd.MultiplyQ15(risesQ8 << 2, Reciprocal.OfQ13(Simd.Load(frame.NoiseDeviationQ8, band)));
            sumsQ8 += BandLanes.Mask(band)
                & Vector128.Clamp(zQ8 - Simd.All(Fixed.OneQ8), default, Simd.All(LargestExcessQ8));
        }

        return Simd.Sum(sumsQ8) / Frames.BandCount;
    }

    /// <summary>The level of the loudest band that stands clear of the noise. Other bands fade out steeply.</summary>
    public static int LoudnessQ8(NoisyFrame frame)
    {
        Vector128<short> loudestQ8 = Simd.All(short.MinValue);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> bandsQ8 = Simd.Load(frame.BandsQ8, band);
            Vector128<short> clearQ8 = Simd.Load(frame.NoiseMeanQ8, band)
                + Simd.Load(frame.NoiseDeviationQ8, band) * Simd.All(ClearDeviations);
            Vector128<short> lacksQ8 = Vector128.Clamp(clearQ8 - bandsQ8, default, Simd.All(LargestRiseQ8));
            loudestQ8 = Vector128.ConditionalSelect(
                BandLanes.Mask(band), Vector128.Max(loudestQ8, bandsQ8 - lacksQ8 * Simd.All(FadeSlope)), loudestQ8);
        }

        return Simd.Highest(loudestQ8);
    }

    /// <summary>The highest <see cref="LoudnessQ8"/> from one frame to another.</summary>
    public static int PeakQ8(Utterance utterance, int firstFrame, int lastFrame)
    {
        int peakQ8 = short.MinValue;
        for (int frame = firstFrame; frame <= lastFrame; frame++)
        {
            peakQ8 = Math.Max(peakQ8, LoudnessQ8(utterance[frame]));
        }

        return peakQ8;
    }
}
