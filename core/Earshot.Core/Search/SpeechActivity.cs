using Earshot.Arithmetic;
using Earshot.Frontend;
using Earshot.Noise;

namespace Earshot.Search;

/// <summary>How far a frame stands out from the noise.</summary>
internal static class SpeechActivity
{
    /// <summary>No band counts for more than this many deviations, so that one whistle is not speech.</summary>
    private const int LargestExcessQ8 = 8 * Fixed.OneQ8;

    /// <summary>Fewer lets a car's rumble pass for the loudest band; more hides weak vowels.</summary>
    private const int ClearDeviations = 4;

    private const int FadeSlope = 3;

    /// <summary>
    /// The bands' mean excess over one deviation above the noise, in deviations; about 0.1 in noise alone.
    /// </summary>
    public static int MeasureQ8(NoisyFrame frame)
    {
        int sumQ8 = 0;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int zQ8 = ((frame.BandsQ8[band] - frame.NoiseMeanQ8[band]) << 8) / frame.NoiseDeviationQ8[band];
            sumQ8 += Fixed.Clamp(zQ8 - Fixed.OneQ8, 0, LargestExcessQ8);
        }

        return sumQ8 / Frames.BandCount;
    }

    /// <summary>The level of the loudest band that stands clear of the noise. Other bands fade out steeply.</summary>
    public static int LoudnessQ8(NoisyFrame frame)
    {
        int loudestQ8 = short.MinValue;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int clearQ8 = frame.NoiseMeanQ8[band] + ClearDeviations * frame.NoiseDeviationQ8[band];
            int bandQ8 = frame.BandsQ8[band];
            loudestQ8 = Fixed.Max(loudestQ8, bandQ8 + FadeSlope * Fixed.Min(bandQ8 - clearQ8, 0));
        }

        return loudestQ8;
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
