using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Earshot.FixedPoint;

// Products of 32-bit lanes, summed in 64 bits. SSE keeps the even lanes apart from the odd, and NEON the two halves.
internal static partial class Simd
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideSums Products(Vector128<int> left, Vector128<int> right)
    {
        if (Sse41.IsSupported)
        {
            return new(Sse41.Multiply(left, right), Sse41.Multiply(OddLanes(left), OddLanes(right)));
        }

        if (AdvSimd.IsSupported)
        {
            Vector128<long> upper = AdvSimd.MultiplyWideningUpper(left, right);
            return new(AdvSimd.MultiplyWideningLower(left.GetLower(), right.GetLower()), upper);
        }

        return new(
            Vector128.Create((long)left[0] * right[0], (long)left[1] * right[1]),
            Vector128.Create((long)left[2] * right[2], (long)left[3] * right[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideSums AddProducts(WideSums sums, Vector128<int> left, Vector128<int> right)
    {
        if (AdvSimd.IsSupported)
        {
            Vector128<long> upper = AdvSimd.MultiplyWideningUpperAndAdd(sums.Second, left, right);
            return new(AdvSimd.MultiplyWideningLowerAndAdd(sums.First, left.GetLower(), right.GetLower()), upper);
        }

        WideSums products = Products(left, right);
        return new(sums.First + products.First, sums.Second + products.Second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideSums SubtractProducts(WideSums sums, Vector128<int> left, Vector128<int> right)
    {
        if (AdvSimd.IsSupported)
        {
            Vector128<long> upper = AdvSimd.MultiplyWideningUpperAndSubtract(sums.Second, left, right);
            return new(AdvSimd.MultiplyWideningLowerAndSubtract(sums.First, left.GetLower(), right.GetLower()), upper);
        }

        WideSums products = Products(left, right);
        return new(sums.First - products.First, sums.Second - products.Second);
    }

    /// <summary>
    /// The sums over 2^<paramref name="bits"/>, which is from 2 to 2³²; halves round up. Only debug builds check that
    /// they fit 32 bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> RoundShift(WideSums sums, int bits)
    {
        Debug.Assert(Fits(sums.First, bits) && Fits(sums.Second, bits));
        return WrappingRoundShift(sums, bits);
    }

    /// <summary>
    /// The same for sums of any size and fewer than 32 bits, held within ±<paramref name="limit"/>, which is a power of
    /// two and under 2³⁰.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> RoundShift(WideSums sums, int bits, int limit)
    {
        Vector128<int> coarse = WrappingRoundShift(sums, 32), limits = Vector128.Create(limit);
        Vector128<int> fits = Vector128.LessThanOrEqual(Vector128.Abs(coarse), limits >> (32 - bits));
        Vector128<int> signs = coarse >> 31;
        return Vector128.Clamp(Select(fits, WrappingRoundShift(sums, bits), (limits ^ signs) - signs), -limits, limits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Reverse(Vector128<int> values) =>
        Vector128.Shuffle(values, Vector128.Create(3, 2, 1, 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> WrappingRoundShift(WideSums sums, int bits)
    {
        Vector128<long> half = Vector128.Create(1L << (bits - 1));
        Vector128<long> first = (sums.First + half) >>> bits, second = sums.Second + half;
        return Sse41.IsSupported
            ? Sse41.Blend(first.AsInt16(), (second << (32 - bits)).AsInt16(), 0b11001100).AsInt32()
            : Vector128.Narrow(first, second >>> bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> OddLanes(Vector128<int> values) => Sse2.Shuffle(values, 0b11110101);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Fits(Vector128<long> sums, int bits) => bits == 32
        || (sums + Vector128.Create((1L << (bits + 31)) + (1L << (bits - 1)))) >>> (bits + 32) == Vector128<long>.Zero;
}
