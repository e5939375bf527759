using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Tied;

/// <summary>
/// Cepstral mean normalisation (CMN): an utterance's MFCCs less the mean of its speech, and a summary of what no few
/// frames can show: that mean, and the background.
/// </summary>
internal sealed class NormalizedCepstra(int frameCapacity)
{
    public const int SummaryLength = 2 * Width;

    private const int Width = Frames.CepstrumCount;

    /// <summary>
    /// A frame counts towards the mean from this far under the utterance's highest first cepstrum: 17 dB in each band.
    /// </summary>
    private const int SpeechDepthQ5 = 20 << Cepstra.FractionBits;

    /// <summary>It counts fully from this much higher.</summary>
    private const int FullWeightQ5 = 8 << Cepstra.FractionBits;

    /// <summary>
    /// The usual mean counts as this many frames. With fewer, a short word loses its own vowel with its mean; with
    /// more, the microphone's colour stays in.
    /// </summary>
    private const int UsualFrames = 60;

    private readonly short[] _summaryQ5 = new short[SummaryLength];

    public Cepstra Cepstra { get; } = new(frameCapacity);

    public int FrameCount => Cepstra.FrameCount;

    /// <summary>How far the mean lay from the usual one.</summary>
    public Span<short> ChannelQ5 => _summaryQ5.AsSpan(..Width);

    /// <summary>The mean of the frames that are softer than average. It tells what the noise may hide.</summary>
    public Span<short> BackgroundQ5 => _summaryQ5.AsSpan(Width..);

    public void Load(Cepstra cepstra, ReadOnlySpan<short> usualMeanQ5)
    {
        MeasureChannel(cepstra, usualMeanQ5);
        for (int frame = 0; frame < cepstra.FrameCount; frame++)
        {
            for (int i = 0; i < Width; i++)
            {
                Cepstra[frame][i] = Limit(cepstra[frame][i] - usualMeanQ5[i] - ChannelQ5[i]);
            }
        }

        Cepstra.Complete(cepstra.FrameCount);
        MeasureBackground();
    }

    /// <summary>Writes a frame between as many neighbours as there is room for, and then the summary.</summary>
    public void Describe(int frame, Span<short> values)
    {
        Span<short> stack = values[..^SummaryLength];
        Cepstra.Stack(frame, stack.Length / Width / 2).CopyTo(stack);
        _summaryQ5.CopyTo(values[stack.Length..]);
    }

    private static short Limit(long valueQ5) => (short)Math.Clamp(valueQ5, -AffineMap.InputLimit, AffineMap.InputLimit);

    /// <summary>Pauses are left out, whatever their length.</summary>
    private void MeasureChannel(Cepstra cepstra, ReadOnlySpan<short> usualMeanQ5)
    {
        int peakQ5 = short.MinValue;
        for (int frame = 0; frame < cepstra.FrameCount; frame++)
        {
            peakQ5 = Math.Max(peakQ5, cepstra[frame][0]);
        }

        for (int i = 0; i < Width; i++)
        {
            (long sumQ5, long totalWeight) = (0, UsualFrames * FullWeightQ5);
            for (int frame = 0; frame < cepstra.FrameCount; frame++)
            {
                int weight = Fixed.Clamp(cepstra[frame][0] - peakQ5 + SpeechDepthQ5, 0, FullWeightQ5);
                totalWeight += weight;
                sumQ5 += weight * (cepstra[frame][i] - usualMeanQ5[i]);
            }

            ChannelQ5[i] = Limit(sumQ5 / totalWeight);
        }
    }

    private void MeasureBackground()
    {
        int totalQ5 = 0;
        for (int frame = 0; frame < FrameCount; frame++)
        {
            totalQ5 += Cepstra[frame][0];
        }

        for (int i = 0; i < Width; i++)
        {
            (int sumQ5, int count) = (0, 0);
            for (int frame = 0; frame < FrameCount; frame++)
            {
                if (Cepstra[frame][0] * FrameCount <= totalQ5)
                {
                    sumQ5 += Cepstra[frame][i];
                    count++;
                }
            }

            BackgroundQ5[i] = Limit(sumQ5 / Math.Max(count, 1));
        }
    }
}
