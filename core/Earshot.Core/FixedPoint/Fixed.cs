using System.Numerics;
using System.Runtime.CompilerServices;

namespace Earshot.FixedPoint;

/// <summary>
/// Scalar fixed-point arithmetic. A name ending in Qn holds its value times 2ⁿ; logarithms are natural, in nats.
/// </summary>
internal static class Fixed
{
    public const int OneQ8 = 1 << 8;
    public const int OneQ15 = 1 << 15;
    public const int Ln2Q8 = 177;
    public const int Ln2Q16 = 45426;

    /// <summary>Divides by 2^<paramref name="bits"/>, which is at least 2; halves round up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RoundShift(int value, int bits) => (value + (1 << (bits - 1))) >> bits;

    /// <summary>Multiplies by a fraction within ±32767/32768; halves round up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int MultiplyQ15(int value, int fractionQ15) => (int)(((long)value * fractionQ15 + (1 << 14)) >> 15);

    /// <summary>The root of a value that is not negative, rounded down. It has half as many fraction bits.</summary>
    public static int SquareRoot(int value)
    {
        int root = 0;
        for (int bit = 1 << 15; bit > 0; bit >>= 1)
        {
            root |= (long)(root | bit) * (root | bit) <= value ? bit : 0;
        }

        return root;
    }

    /// <summary>The same of a value under 2⁶², by Newton's method from above.</summary>
    public static int SquareRoot(long value)
    {
        long root = Math.Min(2L << (BitOperations.Log2((ulong)value) / 2), int.MaxValue);
        while (root * root > value)
        {
            root = (root + value / root) / 2;
        }

        return (int)root;
    }

    /// <summary>The sum of the products, which must fit 2³¹ in Q16.</summary>
    public static int WeightedSumQ8(ReadOnlySpan<short> weightsQ8, ReadOnlySpan<int> valuesQ8)
    {
        int sumQ16 = 0;
        for (int i = 0; i < weightsQ8.Length; i++)
        {
            sumQ16 += weightsQ8[i] * valuesQ8[i];
        }

        return RoundShift(sumQ16, 8);
    }

    /// <summary>
    /// For values less than 2³¹ apart. Inside a loop the compiler turns <see cref="Math.Min(int, int)"/> into a branch,
    /// and on audio that branch is a coin toss.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Min(int a, int b) => b + ((a - b) & ((a - b) >> 31));

    /// <inheritdoc cref="Min(int, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Min(long a, long b) => b + ((a - b) & ((a - b) >> 63));

    /// <inheritdoc cref="Min(int, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Max(int a, int b) => a - ((a - b) & ((a - b) >> 31));

    /// <inheritdoc cref="Min(int, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Clamp(int value, int lowest, int highest) => Min(Max(value, lowest), highest);

    /// <summary>Without a branch, like <see cref="Min(int, int)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Abs(int value) => (value ^ (value >> 31)) - (value >> 31);
}
