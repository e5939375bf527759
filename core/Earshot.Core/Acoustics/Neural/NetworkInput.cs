using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Neural;

/// <summary>The network's input features: what it sees of each frame, and how frames are spliced into steps.</summary>
internal static class NetworkInput
{
    /// <summary>Frame subsampling: the network runs once in this many frames, and a phone may be as short.</summary>
    public const int StepFrames = 3;

    /// <summary>A step sees its own frames, and two before them.</summary>
    public const int WindowFrames = 5;

    /// <summary>
    /// A row holds a frame's compensated bands, what was taken off them, and the noise's mean and deviation. Each is
    /// padded, and has a usual value taken off.
    /// </summary>
    public const int RowLength = 4 * Frames.BandStride;

    /// <summary>For each band: the first two in each frame of the window, and the others in its last.</summary>
    public const int Channels = 2 * WindowFrames + 2;

    public const int StepLength = Frames.BandCount * Channels;

    /// <summary>A floor 60 dB under the level, as the compensated bands have, makes all silences alike.</summary>
    public const int FloorDepthQ8 = 3537;

    private const int UsualBandQ8 = -6 * Fixed.OneQ8;
    private const int UsualAttenuationQ8 = Fixed.OneQ8;
    private const int UsualDeviationQ8 = 150;

    public static int StepsIn(int frameCount) => (frameCount + StepFrames - 1) / StepFrames;

    public static void WriteRow(FeatureFrame frame, LogMath math, Span<short> rowQ8)
    {
        rowQ8 = rowQ8[..RowLength];
        Vector128<short> floorQ8 = Simd.All(-FloorDepthQ8), usualQ8 = Simd.All(UsualBandQ8);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> cleanQ8 = Simd.Load<short>(frame.CompensatedBandsQ8, band);
            Vector128<short> noisyQ8 = math.AddQ8(Simd.Load<short>(frame.NoisyBandsQ8, band), floorQ8);
            Vector128<short> noiseQ8 = math.AddQ8(Simd.Load<short>(frame.NoiseMeanQ8, band), floorQ8);
            Vector128<short> deviationQ8 = Simd.Load<short>(frame.NoiseDeviationQ8, band);
            Simd.Store(cleanQ8 - usualQ8, rowQ8, band);
            Simd.Store(noisyQ8 - cleanQ8 - Simd.All(UsualAttenuationQ8), rowQ8, Frames.BandStride + band);
            Simd.Store(noiseQ8 - usualQ8, rowQ8, 2 * Frames.BandStride + band);
            Simd.Store((deviationQ8 - Simd.All(UsualDeviationQ8)) << 1, rowQ8, 3 * Frames.BandStride + band);
        }
    }

    /// <summary>From the rows of a window to a step's input, in which each band's channels lie together.</summary>
    public static void Splice(ReadOnlySpan<short> rowsQ8, Span<short> stepQ8)
    {
        rowsQ8 = rowsQ8[..(WindowFrames * RowLength)];
        stepQ8 = stepQ8[..StepLength];
        for (int channel = 0; channel < Channels; channel++)
        {
            int frame = Math.Min(channel / 2, WindowFrames - 1);
            ReadOnlySpan<short> bandsQ8 = rowsQ8.From(frame * RowLength + (channel - 2 * frame) * Frames.BandStride);
            for (nint band = 0; band < Frames.BandCount; band++)
            {
                stepQ8.At(band * Channels + channel) = bandsQ8.At(band);
            }
        }
    }
}
