using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>The extremes of a <see cref="Framer.Frame"/>, and the sum of all its samples but the first.</summary>
internal readonly record struct SampleRange(int Lowest, int Highest, int Sum)
{
    /// <summary>The mean, or as much of it as can be taken off every sample within 16 bits.</summary>
    public int Offset => Math.Clamp(Sum / Frames.Length, Highest - short.MaxValue, Lowest - short.MinValue);

    public static SampleRange Of(ReadOnlySpan<short> frame)
    {
        frame = frame[..Framer.SpanLength];
        Vector128<short> lowest = Simd.All(frame[0]), highest = lowest;
        Vector128<int> sums = default;
        for (nint i = 1; i < Framer.SpanLength; i += 2 * Simd.ShortLanes)
        {
            Vector128<short> first = Simd.Load(frame.From(i), 0), second = Simd.Load(frame.From(i), Simd.ShortLanes);
            lowest = Vector128.Min(lowest, Vector128.Min(first, second));
            highest = Vector128.Max(highest, Vector128.Max(first, second));
            sums = Simd.AddProducts(Simd.AddProducts(sums, first, Simd.All(1)), second, Simd.All(1));
        }

        return new SampleRange(Simd.Lowest(lowest), Simd.Highest(highest), Vector128.Sum(sums));
    }
}
