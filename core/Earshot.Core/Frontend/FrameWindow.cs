using System.Numerics;
using System.Runtime.Intrinsics;
using Earshot.Arithmetic;

namespace Earshot.Frontend;

/// <summary>
/// Prepares a frame for the FFT: removes its DC offset, pre-emphasises it, scales it to a fixed peak so that quiet
/// input loses nothing to rounding, and applies the window. Even and odd samples go to separate arrays.
/// </summary>
internal sealed class FrameWindow
{
    /// <summary>The FFT grows its input by less than 2 × 400 × √2, which leaves this peak within 2³¹.</summary>
    private const int PeakBits = 20;

    private const int EmphasisBits = 14;
    private const int PreEmphasisQ14 = 15892;
    private const int PairCount = Frames.Length / 2;

    private readonly int[] _evenQ15 = new int[PairCount];
    private readonly int[] _oddQ15 = new int[PairCount];

    public FrameWindow(short[] weightsQ15)
    {
        Require.Table(weightsQ15, Frames.Length, 0, short.MaxValue, "window");
        WeightsQ15 = weightsQ15;
        for (int i = 0; i < PairCount; i++)
        {
            _evenQ15[i] = weightsQ15[2 * i];
            _oddQ15[i] = weightsQ15[2 * i + 1];
        }
    }

    public short[] WeightsQ15 { get; }

    /// <summary>Takes a <see cref="Framer.Frame"/>, and returns the number of fraction bits in the result.</summary>
    public int Apply(ReadOnlySpan<short> frame, Span<int> even, Span<int> odd)
    {
        frame = frame[..Framer.SpanLength];
        even[PairCount..].Clear();
        odd[PairCount..].Clear();
        return Simd.IsSupported ? ApplyVector(frame, even, odd) : ApplyScalar(frame, even, odd);
    }

    internal int ApplyVector(ReadOnlySpan<short> frame, Span<int> even, Span<int> odd)
    {
        Vector128<int> sums = Vector128<int>.Zero;
        for (int i = 1; i < Framer.SpanLength; i += Simd.ShortLanes)
        {
            sums = Simd.AddProducts(sums, Simd.Load(frame, i), Vector128<short>.One);
        }

        Vector128<int> offsetQ14 = Vector128.Create(EmphasisedOffsetQ14(Vector128.Sum(sums)));
        Vector128<int> magnitudes = Vector128<int>.Zero;
        for (int i = 0; i < PairCount; i += Simd.IntLanes)
        {
            // Read as 32-bit lanes, samples pair up with the earlier one in the lower half.
            Vector128<int> pairs = Simd.Load(frame, 2 * i).AsInt32();
            Vector128<int> before = pairs << 16 >> 16;
            Vector128<int> first = pairs >> 16;
            Vector128<int> second = Simd.Load(frame, 2 * i + 1).AsInt32() >> 16;
            Vector128<int> evenQ14 = (first << EmphasisBits) - before * PreEmphasisQ14 - offsetQ14;
            Vector128<int> oddQ14 = (second << EmphasisBits) - first * PreEmphasisQ14 - offsetQ14;
            magnitudes |= Vector128.Abs(evenQ14) | Vector128.Abs(oddQ14);
            Simd.Store(evenQ14, even, i);
            Simd.Store(oddQ14, odd, i);
        }

        (int up, int down) = Shifts(magnitudes[0] | magnitudes[1] | magnitudes[2] | magnitudes[3]);
        for (int i = 0; i < PairCount; i += Simd.IntLanes)
        {
            Simd.Store(Simd.MultiplyQ15(Simd.Load<int>(even, i) << up >> down, Simd.Load<int>(_evenQ15, i)), even, i);
            Simd.Store(Simd.MultiplyQ15(Simd.Load<int>(odd, i) << up >> down, Simd.Load<int>(_oddQ15, i)), odd, i);
        }

        return EmphasisBits + up - down;
    }

    internal int ApplyScalar(ReadOnlySpan<short> frame, Span<int> even, Span<int> odd)
    {
        int sum = 0;
        foreach (short sample in frame[1..])
        {
            sum += sample;
        }

        int offsetQ14 = EmphasisedOffsetQ14(sum);
        int magnitudes = 0;
        for (int i = 0; i < PairCount; i++)
        {
            even[i] = (frame[2 * i + 1] << EmphasisBits) - frame[2 * i] * PreEmphasisQ14 - offsetQ14;
            odd[i] = (frame[2 * i + 2] << EmphasisBits) - frame[2 * i + 1] * PreEmphasisQ14 - offsetQ14;
            magnitudes |= Math.Abs(even[i]) | Math.Abs(odd[i]);
        }

        (int up, int down) = Shifts(magnitudes);
        for (int i = 0; i < PairCount; i++)
        {
            even[i] = Fixed.MultiplyQ15(even[i] << up >> down, _evenQ15[i]);
            odd[i] = Fixed.MultiplyQ15(odd[i] << up >> down, _oddQ15[i]);
        }

        return EmphasisBits + up - down;
    }

    /// <summary>What pre-emphasis leaves of the frame's mean.</summary>
    private static int EmphasisedOffsetQ14(int sum) =>
        (int)((long)sum * ((1 << EmphasisBits) - PreEmphasisQ14) / Frames.Length);

    private static (int Up, int Down) Shifts(int magnitudes)
    {
        int spareBits = PeakBits - 1 - BitOperations.Log2((uint)magnitudes);
        return (Math.Max(spareBits, 0), Math.Max(-spareBits, 0));
    }
}
