using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>
/// The level term h in y = ln(exp(x + h) + exp n): the power of an utterance's loudest stretch, less the noise. With
/// h taken off, speech from any microphone at any distance meets the prior at the level at which it was trained.
/// </summary>
internal static class SpeechLevel
{
    /// <summary>Bands are limited to 69 dB either side of the level, which bounds every later sum.</summary>
    public const int RangeQ8 = 16 * Fixed.OneQ8 - 1;

    /// <summary>
    /// About a vowel. Shorter lets a click set the level; longer takes in the pause after a short word.
    /// </summary>
    internal const int StretchFrames = 12;

    /// <summary>With <see cref="VoiceBandCount"/>, about 300 to 3400 Hz: above the rumble, below most hiss.</summary>
    internal const int FirstVoiceBand = 2;

    internal const int VoiceBandCount = 17;

    public static int MeasureQ8(Utterance utterance, LogMath math)
    {
        Span<int> recentQ8 = stackalloc int[StretchFrames];
        int stretch = Math.Min(StretchFrames, utterance.FrameCount);
        int sumQ8 = 0;
        int highestSumQ8 = int.MinValue;
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            int powerQ8 = SpeechPowerQ8(utterance[frame], math);
            sumQ8 += powerQ8 - recentQ8[frame % StretchFrames];
            recentQ8[frame % StretchFrames] = powerQ8;
            if (frame + 1 >= stretch)
            {
                highestSumQ8 = Math.Max(highestSumQ8, sumQ8);
            }
        }

        return stretch == 0 ? 0 : highestSumQ8 / stretch;
    }

    /// <summary>Takes the level off each band.</summary>
    public static void Normalize(ReadOnlySpan<short> bandsQ8, int levelQ8, Span<short> relativeQ8)
    {
        BandValues<short> flatQ8 = default;
        Normalize(bandsQ8, levelQ8, flatQ8, relativeQ8);
    }

    /// <summary>Takes the level and a channel off each band.</summary>
    public static void Normalize(
        ReadOnlySpan<short> bandsQ8, int levelQ8, ReadOnlySpan<short> channelQ8, Span<short> relativeQ8)
    {
        bandsQ8 = bandsQ8[..Frames.BandStride];
        channelQ8 = channelQ8[..Frames.BandStride];
        relativeQ8 = relativeQ8[..Frames.BandStride];
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> ownQ8 =
                Vector128.SubtractSaturate(Simd.Load(bandsQ8, band) - Simd.Load(channelQ8, band), Simd.All(levelQ8));
            ownQ8 = Vector128.Clamp(ownQ8, Simd.All(-RangeQ8), Simd.All(RangeQ8));
            Simd.Store(ownQ8 & BandLanes.Mask(band), relativeQ8, band);
        }
    }

    /// <summary>The power of a frame's voice bands, less the noise.</summary>
    public static int SpeechPowerQ8(NoisyFrame frame, LogMath math)
    {
        BandValues<int> negatedQ8 = default;
        for (nint i = 0; i < VoiceBandCount; i += Simd.ShortLanes)
        {
            // Spectral subtraction; a band under twice the noise fades out smoothly instead of vanishing.
            Vector128<short> bandsQ8 = Simd.Load(frame.BandsQ8, FirstVoiceBand + i);
            Vector128<short> clearancesQ8 =
                bandsQ8 - Simd.Load(frame.NoiseMeanQ8, FirstVoiceBand + i) - Simd.All(Fixed.Ln2Q8);
            (Vector128<int> lowerQ8, Vector128<int> upperQ8) = Vector128.Widen(
                math.LogSubtractQ8.At(Vector128.Max(clearancesQ8, default))
                    - Vector128.Min(clearancesQ8, default) - bandsQ8);
            Simd.Store(lowerQ8, negatedQ8, i);
            Simd.Store(upperQ8, negatedQ8, i + Simd.IntLanes);
        }

        return -math.CombineCostsQ8(negatedQ8[..VoiceBandCount]);
    }
}
