using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.WaveletTree;

/// <summary>
/// The Daubechies-4 wavelet transform of 32 ms around a frame (Weber, eq. 2.6 and 2.7), with periodic edges. The
/// coarser half is kept, which reaches 4 kHz as hers does. After the scaling coefficient, the values are a binary tree
/// in breadth-first order. They are relative to the speech's level, and the noise is still in them.
/// </summary>
internal sealed class WaveletBlock : IFeatureBlock
{
    public const int WindowLength = 512;
    public const int CoefficientCount = WindowLength / 2;

    /// <summary>Wider than other features' range, as these are not logarithms.</summary>
    public const int Limit = 16383;

    /// <summary>The scaling filter: (1 + √3, 3 + √3, 3 − √3, 1 − √3) / 4√2.</summary>
    private const long H0Q15 = 15826, H1Q15 = 27411, H2Q15 = 7345, H3Q15 = -4240;

    /// <summary>A loud vowel's samples become about 500, in Q8.</summary>
    private const int GainBits = 11 + 16, SampleBits = 8;

    private const int SampleLimitQ8 = 1 << 24;

    public FeatureKind Kind => FeatureKind.Wavelets;

    public int Width => CoefficientCount;

    public int Context => 2;

    /// <summary>In place. The transform is orthonormal, and the coarsest values come first.</summary>
    public static void Transform(Span<int> values)
    {
        Span<int> halves = stackalloc int[values.Length];
        for (int length = values.Length; length > 1; length /= 2)
        {
            for (int i = 0, mask = length - 1; i < length; i += 2)
            {
                (int a, int b, int c, int d) =
                    (values[i], values[i + 1], values[(i + 2) & mask], values[(i + 3) & mask]);
                halves[i / 2] = (int)((H0Q15 * a + H1Q15 * b + H2Q15 * c + H3Q15 * d + (1 << 14)) >> 15);
                halves[(length + i) / 2] = (int)((H3Q15 * a - H2Q15 * b + H1Q15 * c - H0Q15 * d + (1 << 14)) >> 15);
            }

            halves[..length].CopyTo(values);
        }
    }

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column)
    {
        ReadOnlySpan<short> waveform = frames.Waveform;
        Span<int> valuesQ8 = stackalloc int[WindowLength];
        for (int frame = 0; frame < rows.FrameCount; frame++)
        {
            // A frame's own hop is its last, so its middle lies before that.
            int start = (frame + 1) * Frames.Hop - (Frames.Length + WindowLength) / 2;
            long gain = math.Exp(-frames[frame].LevelQ8 / 2, GainBits);
            for (int i = 0; i < WindowLength; i++)
            {
                int sample = waveform.IsEmpty ? 0 : waveform[Math.Clamp(start + i, 0, waveform.Length - 1)];
                valuesQ8[i] = (int)Math.Clamp(sample * gain >> (16 - SampleBits), -SampleLimitQ8, SampleLimitQ8);
            }

            Transform(valuesQ8);
            for (int i = 0; i < CoefficientCount; i++)
            {
                rows[frame][column + i] = (short)Math.Clamp(Fixed.RoundShift(valuesQ8[i], SampleBits), -Limit, Limit);
            }
        }
    }
}
