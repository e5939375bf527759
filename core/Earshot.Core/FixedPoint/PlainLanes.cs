using System.Runtime.Intrinsics;

namespace Earshot.FixedPoint;

/// <summary>The scalar definitions of the operations of <see cref="Simd"/>, one lane at a time.</summary>
internal static class PlainLanes
{
    public static Vector128<short> MultiplyQ15(Vector128<short> values, Vector128<short> fractionsQ15)
    {
        Span<short> products = stackalloc short[Simd.ShortLanes];
        for (int lane = 0; lane < products.Length; lane++)
        {
            products[lane] = unchecked((short)Fixed.MultiplyQ15(values[lane], fractionsQ15[lane]));
        }

        return Vector128.Create<short>(products);
    }

    public static Vector128<int> MultiplyPairs(Vector128<short> left, Vector128<short> right)
    {
        Span<int> sums = stackalloc int[Simd.IntLanes];
        for (int lane = 0; lane < Simd.ShortLanes; lane++)
        {
            sums[lane / 2] = unchecked(sums[lane / 2] + left[lane] * right[lane]);
        }

        return Vector128.Create<int>(sums);
    }

    public static int Lowest(Vector128<short> values)
    {
        int lowest = values[0];
        for (int lane = 1; lane < Simd.ShortLanes; lane++)
        {
            lowest = Math.Min(lowest, values[lane]);
        }

        return lowest;
    }

    public static (Vector128<T> Low, Vector128<T> High) Zip<T>(Vector128<T> left, Vector128<T> right)
        where T : unmanaged
    {
        Span<T> both = stackalloc T[2 * Vector128<T>.Count];
        for (int lane = 0; lane < Vector128<T>.Count; lane++)
        {
            (both[2 * lane], both[2 * lane + 1]) = (left[lane], right[lane]);
        }

        return (Vector128.Create<T>(both), Vector128.Create<T>(both[Vector128<T>.Count..]));
    }
}
