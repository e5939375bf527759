using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Earshot.FixedPoint;

/// <summary>1 / x in eight lanes, by Newton's method: neither NEON nor SSE divides integers.</summary>
internal static class Reciprocal
{
    /// <summary>Just over 1/4, so that the result fits Q13.</summary>
    public const int LowestQ8 = 65;

    /// <summary>Just under 4, so that x fits Q13.</summary>
    public const int HighestQ8 = 4 * Fixed.OneQ8 - 1;

    /// <summary>Within 0.05%. Values beyond the two limits count as those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> OfQ13(Vector128<short> valuesQ8)
    {
        // The first guess is for the middle of a quarter. It is off by a third at most, and each step squares that.
        Vector128<byte> guessesQ6 =
            Vector128.Create((byte)0, 171, 102, 73, 57, 47, 39, 34, 30, 27, 24, 22, 20, 19, 18, 17);
        valuesQ8 = Vector128.Min(Vector128.Max(valuesQ8, Simd.All(LowestQ8)), Simd.All(HighestQ8));
        Vector128<short> valuesQ13 = valuesQ8 << 5;
        return Improve(Improve(Improve(Simd.LookUp(guessesQ6, valuesQ8 >> 6) << 7, valuesQ13), valuesQ13), valuesQ13);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> Improve(Vector128<short> guessesQ13, Vector128<short> valuesQ13)
    {
        Vector128<short> errorsQ11 = Simd.All(1 << 11) - Simd.MultiplyQ15(guessesQ13, valuesQ13);
        return guessesQ13 + Simd.MultiplyQ15(guessesQ13, errorsQ11 << 4);
    }
}
