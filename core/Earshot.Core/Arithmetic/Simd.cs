using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Earshot.Arithmetic;

/// <summary>
/// The 128-bit operations that <see cref="Vector128"/> lacks, in NEON (ARMv8.0) and SSE4.1, with the same bits from
/// both. Where neither exists, each kernel runs its scalar twin.
/// </summary>
internal static class Simd
{
    public const int ShortLanes = 8;
    public const int IntLanes = 4;

    public static bool IsSupported => AdvSimd.Arm64.IsSupported || Sse41.IsSupported;

    /// <summary>Only debug builds check the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> Load<T>(ReadOnlySpan<T> source, nint index)
    {
        Debug.Assert(index >= 0 && index + Vector128<T>.Count <= source.Length);
        return Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(source), (nuint)index);
    }

    /// <summary>Only debug builds check the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store<T>(Vector128<T> value, Span<T> destination, nint index)
    {
        Debug.Assert(index >= 0 && index + Vector128<T>.Count <= destination.Length);
        value.StoreUnsafe(ref MemoryMarshal.GetReference(destination), (nuint)index);
    }

    /// <summary><see cref="Fixed.RoundShift"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> RoundShift<T>(Vector128<T> values, int bits) =>
        (values + (Vector128<T>.One << (bits - 1))) >> bits;

    /// <summary><see cref="Fixed.MultiplyQ15"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> MultiplyQ15(Vector128<short> values, Vector128<short> fractionsQ15) =>
        AdvSimd.IsSupported
            ? AdvSimd.MultiplyRoundedDoublingSaturateHigh(values, fractionsQ15)
            : Ssse3.MultiplyHighRoundScale(values, fractionsQ15);

    /// <summary><see cref="Fixed.MultiplyQ15"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> MultiplyQ15(Vector128<int> values, Vector128<int> fractionsQ15)
    {
        if (AdvSimd.IsSupported)
        {
            return AdvSimd.MultiplyRoundedDoublingSaturateHigh(values, fractionsQ15 << 16);
        }

        // SSE keeps no upper half of a 32-bit product, so the value is split at bit 15.
        Vector128<short> low = (values & Vector128.Create(0x7FFF)).AsInt16();
        Vector128<int> lowProduct = Sse2.MultiplyAddAdjacent(low, fractionsQ15.AsInt16());
        return (values >> 15) * fractionsQ15 + ((lowProduct + Vector128.Create(1 << 14)) >> 15);
    }

    /// <summary>
    /// Adds the eight products to the sums. Which lane gets which differs by platform; the total does not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> AddProducts(Vector128<int> sums, Vector128<short> left, Vector128<short> right)
    {
        if (AdvSimd.IsSupported)
        {
            sums = AdvSimd.MultiplyWideningLowerAndAdd(sums, left.GetLower(), right.GetLower());
            return AdvSimd.MultiplyWideningUpperAndAdd(sums, left, right);
        }

        return sums + Sse2.MultiplyAddAdjacent(left, right);
    }

    /// <summary>
    /// Adds the four squares to the sums. Which lane gets which differs by platform; the total does not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<long> AddSquares(Vector128<long> sums, Vector128<int> values)
    {
        if (AdvSimd.IsSupported)
        {
            sums = AdvSimd.MultiplyWideningLowerAndAdd(sums, values.GetLower(), values.GetLower());
            return AdvSimd.MultiplyWideningUpperAndAdd(sums, values, values);
        }

        Vector128<int> odd = (values.AsInt64() >>> 32).AsInt32();
        return sums + Sse41.Multiply(values, values) + Sse41.Multiply(odd, odd);
    }

    /// <summary>Looks up eight indices from 0 to 15 in a table of sixteen bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> LookUp(Vector128<byte> table, Vector128<short> indices)
    {
        // Both instructions give zero for the index 0x80, which clears the upper byte of each lane.
        Vector128<byte> bytes = (indices | Vector128.Create(short.MinValue)).AsByte();
        return (AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.VectorTableLookup(table, bytes) : Ssse3.Shuffle(table, bytes))
            .AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Reverse(Vector128<int> values) =>
        Vector128.Shuffle(values, Vector128.Create(3, 2, 1, 0));

    /// <summary>The sum of each argument's lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> SumEach(Vector128<int> a, Vector128<int> b, Vector128<int> c, Vector128<int> d)
    {
        Vector128<int> ac = ZipLow(a, c) + ZipHigh(a, c);
        Vector128<int> bd = ZipLow(b, d) + ZipHigh(b, d);
        return ZipLow(ac, bd) + ZipHigh(ac, bd);
    }

    /// <summary>Transposes the 4 × 4 matrix whose rows are the arguments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(ref Vector128<int> a, ref Vector128<int> b, ref Vector128<int> c, ref Vector128<int> d)
    {
        Vector128<int> lowAc = ZipLow(a, c), highAc = ZipHigh(a, c);
        Vector128<int> lowBd = ZipLow(b, d), highBd = ZipHigh(b, d);
        a = ZipLow(lowAc, lowBd);
        b = ZipHigh(lowAc, lowBd);
        c = ZipLow(highAc, highBd);
        d = ZipHigh(highAc, highBd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> ZipLow(Vector128<int> left, Vector128<int> right) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(left, right) : Sse2.UnpackLow(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> ZipHigh(Vector128<int> left, Vector128<int> right) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(left, right) : Sse2.UnpackHigh(left, right);
}
