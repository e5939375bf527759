using Earshot.Arithmetic;
using Earshot.Frontend;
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
        for (int band = 0; band < Frames.BandCount; band++)
        {
            relativeQ8[band] = (short)Fixed.Clamp(bandsQ8[band] - levelQ8, -RangeQ8, RangeQ8);
        }
    }

    /// <summary>Takes the level and a channel off each band.</summary>
    public static void Normalize(
        ReadOnlySpan<short> bandsQ8, int levelQ8, ReadOnlySpan<short> channelQ8, Span<short> relativeQ8)
    {
        for (int band = 0; band < Frames.BandCount; band++)
        {
            relativeQ8[band] = (short)Fixed.Clamp(bandsQ8[band] - levelQ8 - channelQ8[band], -RangeQ8, RangeQ8);
        }
    }

    private static int SpeechPowerQ8(NoisyFrame frame, LogMath math)
    {
        Span<int> negatedQ8 = stackalloc int[VoiceBandCount];
        for (int i = 0; i < VoiceBandCount; i++)
        {
            // Spectral subtraction; a band under twice the noise fades out smoothly instead of vanishing.
            int bandQ8 = frame.BandsQ8[FirstVoiceBand + i];
            int clearanceQ8 = bandQ8 - frame.NoiseMeanQ8[FirstVoiceBand + i] - Fixed.Ln2Q8;
            negatedQ8[i] = math.LogSubtractQ8.At(Fixed.Max(clearanceQ8, 0)) - Fixed.Min(clearanceQ8, 0) - bandQ8;
        }

        return -math.CombineCostsQ8(negatedQ8);
    }
}
