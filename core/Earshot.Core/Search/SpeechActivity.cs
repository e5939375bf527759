using Earshot.Arithmetic;
using Earshot.Frontend;
using Earshot.Noise;

namespace Earshot.Search;

/// <summary>How far a frame stands out from the noise.</summary>
internal static class SpeechActivity
{
    /// <summary>No band counts for more than this many deviations, so that one whistle is not speech.</summary>
    private const int LargestExcessQ8 = 8 * Fixed.OneQ8;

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
}
