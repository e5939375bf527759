using System.Numerics.Tensors;
using Earshot.Tools.Augmentation;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>Time alignment of stereo data, a close recording and a far one, by cross-correlation.</summary>
internal static class StereoAlignment
{
    public const int LargestLag = Waveform.Rate;

    /// <summary>They are compared at 4 kHz, which is ample for frames of 10 ms.</summary>
    private const int Step = 4;

    /// <summary>The close samples that go with a part of the far ones; silence where there are none.</summary>
    public static short[] Match(short[] far, Range part, short[] close)
    {
        (int start, int length) = part.GetOffsetAndLength(far.Length);
        short[] window = new short[length + 2 * LargestLag + Step];
        for (int i = 0, at = start - LargestLag; i < window.Length; i++, at++)
        {
            window[i] = at >= 0 && at < close.Length ? close[at] : default;
        }

        float[] wanted = Slopes(far.AsSpan(part)), searched = Slopes(window);
        int best = Enumerable.Range(0, 2 * LargestLag / Step + 1)
            .MaxBy(lag => Math.Abs(TensorPrimitives.Dot<float>(wanted, searched.AsSpan(lag, wanted.Length))));
        return window[(best * Step)..(best * Step + length)];
    }

    /// <summary>Differences keep a car's rumble out of the comparison.</summary>
    private static float[] Slopes(ReadOnlySpan<short> samples)
    {
        float[] slopes = new float[Math.Max(samples.Length / Step - 1, 0)];
        for (int i = 0; i < slopes.Length * Step; i++)
        {
            slopes[i / Step] += samples[i + Step] - samples[i];
        }

        return slopes;
    }
}
