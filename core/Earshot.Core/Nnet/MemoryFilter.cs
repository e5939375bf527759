using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Nnet;

/// <summary>
/// A depthwise convolution over time, as in a feedforward sequential memory network (FSMN): an FIR filter of its own
/// for each channel. It is causal; what it looks ahead is a delay.
/// </summary>
internal sealed class MemoryFilter
{
    public const int TapBits = 12;
    public const int MaxTaps = 32;

    /// <summary>
    /// The largest sum of a channel's magnitudes that keeps its products, and their rounding, within 2³¹.
    /// </summary>
    public const int ChannelLimitQ12 = 31 << TapBits;

    /// <param name="tapsQ12">By tap, from the oldest, and then by channel.</param>
    public MemoryFilter(short[] tapsQ12, int width)
    {
        Require.That(width > 0 && width % Simd.ShortLanes == 0 && tapsQ12.Length % width == 0, "filter size");
        Require.Within(tapsQ12.Length / width, 1, MaxTaps, "filter size");
        for (int channel = 0; channel < width; channel++)
        {
            int sumQ12 = 0;
            for (int i = channel; i < tapsQ12.Length; i += width)
            {
                sumQ12 += Fixed.Abs(tapsQ12[i]);
            }

            Require.That(sumQ12 <= ChannelLimitQ12, "filter taps");
        }

        (TapsQ12, Width) = (tapsQ12, width);
    }

    public short[] TapsQ12 { get; }

    public int Width { get; }

    public static MemoryFilter Read(FieldReader fields, int width) => new(fields.Array<short>(), width);

    public void Write(SectionWriter file) => file.Array(TapsQ12);

    /// <summary>
    /// Filters the next step in place. Its values are within ±<see cref="LayerNorm.InputLimit"/>, and stay so.
    /// </summary>
    /// <param name="history">As long as the taps, and laid out like them. It takes in the step.</param>
    /// <param name="isFirst">The stream starts here, as if this step had gone on for ever.</param>
    public void Apply(Span<short> history, Span<short> values, bool isFirst)
    {
        history = history[..TapsQ12.Length];
        values = values[..Width];
        history[Width..].CopyTo(history);
        for (int at = isFirst ? 0 : history.Length - Width; at < history.Length; at += Width)
        {
            values.CopyTo(history[at..]);
        }

        if (Simd.IsSupported)
        {
            FilterVector(history, values);
        }
        else
        {
            FilterScalar(history, values);
        }
    }

    internal void FilterVector(ReadOnlySpan<short> history, Span<short> output)
    {
        Vector128<short> limit = Simd.All(LayerNorm.InputLimit);
        for (nint channel = 0; channel < Width; channel += Simd.ShortLanes)
        {
            Vector128<int> lowerSums = default, upperSums = default;
            for (nint i = channel; i < history.Length; i += Width)
            {
                (Vector128<int> lower, Vector128<int> upper) =
                    Simd.MultiplyWide(Simd.Load(history, i), Simd.Load<short>(TapsQ12, i));
                lowerSums += lower;
                upperSums += upper;
            }

            Vector128<short> sums =
                Simd.Narrow(Simd.RoundShift(lowerSums, TapBits), Simd.RoundShift(upperSums, TapBits));
            Simd.Store(Vector128.Clamp(sums, -limit, limit), output, channel);
        }
    }

    internal void FilterScalar(ReadOnlySpan<short> history, Span<short> output)
    {
        for (int channel = 0; channel < Width; channel++)
        {
            int sum = 0;
            for (int i = channel; i < history.Length; i += Width)
            {
                sum += history[i] * TapsQ12[i];
            }

            output[channel] =
                (short)Math.Clamp(Fixed.RoundShift(sum, TapBits), -LayerNorm.InputLimit, LayerNorm.InputLimit);
        }
    }
}
