using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Earshot.FixedPoint;

/// <summary>
/// The 128-bit operations that <see cref="Vector128"/> lacks, in NEON (ARMv8.0) and SSE4.1, with the same bits from
/// both. Where neither exists, <see cref="PlainLanes"/> stands in, and the heavy kernels run their scalar twins.
/// </summary>
internal static partial class Simd
{
    public const int ShortLanes = 8;
    public const int IntLanes = 4;

    public static bool IsSupported
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => AdvSimd.Arm64.IsSupported || Sse41.IsSupported;
    }

    /// <summary>What the kernels use, which may be less than the processor has.</summary>
    public static string Name => AdvSimd.Arm64.IsSupported ? "neon" : Sse41.IsSupported ? "sse4" : "none";

    /// <summary>Only debug builds check the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> Load<T>(ReadOnlySpan<T> source, nint index)
    {
        Debug.Assert(index >= 0 && index + Vector128<T>.Count <= source.Length);
        return Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(source), (nuint)index);
    }

    /// <summary>Eight bytes, each in 16 bits. Only debug builds check the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> LoadWidened(ReadOnlySpan<sbyte> source, nint index)
    {
        Debug.Assert(index >= 0 && index + ShortLanes <= source.Length);
        ref sbyte first = ref Unsafe.Add(ref MemoryMarshal.GetReference(source), index);
        return AdvSimd.IsSupported
            ? AdvSimd.SignExtendWideningLower(Vector64.LoadUnsafe(ref first))
            : Vector128.WidenLower(
                Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<long>(ref Unsafe.As<sbyte, byte>(ref first)))
                    .AsSByte());
    }

    /// <summary>Two neighbours, four times over. Only debug builds check the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> LoadPair(ReadOnlySpan<short> source, nint index)
    {
        Debug.Assert(index >= 0 && index + 2 <= source.Length);
        ref short first = ref Unsafe.Add(ref MemoryMarshal.GetReference(source), index);
        return Vector128.Create(Unsafe.ReadUnaligned<int>(ref Unsafe.As<short, byte>(ref first))).AsInt16();
    }

    /// <summary>Only debug builds check the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store<T>(Vector128<T> value, Span<T> destination, nint index)
    {
        Debug.Assert(index >= 0 && index + Vector128<T>.Count <= destination.Length);
        value.StoreUnsafe(ref MemoryMarshal.GetReference(destination), (nuint)index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> All(int value) => Vector128.Create((short)value);

    /// <summary><see cref="Fixed.RoundShift"/> in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> RoundShift(Vector128<int> values, int bits) =>
        (values + Vector128.Create(1 << (bits - 1))) >> bits;

    /// <inheritdoc cref="RoundShift(Vector128{int}, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> RoundShift(Vector128<short> values, int bits) =>
        MultiplyQ15(values, All(1 << (15 - bits)));

    /// <summary><see cref="Fixed.MultiplyQ15"/> in each lane. The factors must not both be −32768.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> MultiplyQ15(Vector128<short> values, Vector128<short> fractionsQ15) =>
        AdvSimd.IsSupported ? AdvSimd.MultiplyRoundedDoublingSaturateHigh(values, fractionsQ15)
        : Ssse3.IsSupported ? Ssse3.MultiplyHighRoundScale(values, fractionsQ15)
        : PlainLanes.MultiplyQ15(values, fractionsQ15);

    /// <summary>Each value times a fraction from 0 to 32767/32768, rounded down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> ScaleQ15(Vector128<int> values, Vector128<int> fractionsQ15) => AdvSimd.IsSupported
        ? AdvSimd.MultiplyDoublingSaturateHigh(values, fractionsQ15 << 16)
        : (values >> 15) * fractionsQ15 + ((values & Vector128.Create(Fixed.OneQ15 - 1)) * fractionsQ15 >> 15);

    /// <summary>The eight products, in 32 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<int> Lower, Vector128<int> Upper) MultiplyWide(
        Vector128<short> left, Vector128<short> right)
    {
        if (AdvSimd.IsSupported)
        {
            Vector128<int> upper = AdvSimd.MultiplyWideningUpper(left, right);
            return (AdvSimd.MultiplyWideningLower(left.GetLower(), right.GetLower()), upper);
        }

        if (Sse2.IsSupported)
        {
            (Vector128<short> lower, Vector128<short> upper) = Zip(left * right, Sse2.MultiplyHigh(left, right));
            return (lower.AsInt32(), upper.AsInt32());
        }

        return (Vector128.WidenLower(left) * Vector128.WidenLower(right),
            Vector128.WidenUpper(left) * Vector128.WidenUpper(right));
    }

    /// <summary>The sum of each two neighbouring products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> MultiplyPairs(Vector128<short> left, Vector128<short> right)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            Vector128<int> upper = AdvSimd.MultiplyWideningUpper(left, right);
            return AdvSimd.Arm64.AddPairwise(AdvSimd.MultiplyWideningLower(left.GetLower(), right.GetLower()), upper);
        }

        return Sse2.IsSupported ? Sse2.MultiplyAddAdjacent(left, right) : PlainLanes.MultiplyPairs(left, right);
    }

    /// <summary>
    /// Adds the eight products to the sums. Which lane gets which differs by platform; the total does not. The lower
    /// halves come last, because the compiler copies a register to take its lower half unless it is done with it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> AddProducts(Vector128<int> sums, Vector128<short> left, Vector128<short> right) =>
        AdvSimd.IsSupported
            ? AdvSimd.MultiplyWideningLowerAndAdd(
                AdvSimd.MultiplyWideningUpperAndAdd(sums, left, right), left.GetLower(), right.GetLower())
            : sums + MultiplyPairs(left, right);

    /// <summary>Adds two vectors to eight sums, each times its factor in a <see cref="LoadPair"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<int> Lower, Vector128<int> Upper) AddScaled(
        (Vector128<int> Lower, Vector128<int> Upper) sums,
        Vector128<short> first,
        Vector128<short> second,
        Vector128<short> pair)
    {
        if (AdvSimd.IsSupported)
        {
            Vector128<int> upper = AdvSimd.MultiplyBySelectedScalarWideningUpperAndAdd(sums.Upper, first, pair, 0);
            upper = AdvSimd.MultiplyBySelectedScalarWideningUpperAndAdd(upper, second, pair, 1);
            Vector128<int> lower =
                AdvSimd.MultiplyBySelectedScalarWideningLowerAndAdd(sums.Lower, first.GetLower(), pair, 0);
            return (AdvSimd.MultiplyBySelectedScalarWideningLowerAndAdd(lower, second.GetLower(), pair, 1), upper);
        }

        (Vector128<short> low, Vector128<short> high) = Zip(first, second);
        return (sums.Lower + MultiplyPairs(low, pair), sums.Upper + MultiplyPairs(high, pair));
    }

    /// <summary>The same as adding the products of values with themselves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> AddSquares(Vector128<int> sums, Vector128<short> values)
    {
        if (AdvSimd.IsSupported)
        {
            sums = AdvSimd.MultiplyWideningUpperAndAdd(sums, values, values);
            Vector64<short> lower = values.GetLower();
            return AdvSimd.MultiplyWideningLowerAndAdd(sums, lower, lower);
        }

        return sums + MultiplyPairs(values, values);
    }

    /// <summary><see cref="AddSquares"/> to sums of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Squares(Vector128<short> values)
    {
        if (AdvSimd.IsSupported)
        {
            Vector128<int> upper = AdvSimd.MultiplyWideningUpper(values, values);
            Vector64<short> lower = values.GetLower();
            return AdvSimd.MultiplyWideningLowerAndAdd(upper, lower, lower);
        }

        return MultiplyPairs(values, values);
    }

    /// <summary>Takes the first value where a comparison holds. The portable form takes three steps in SSE.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> Select<T>(Vector128<T> holds, Vector128<T> first, Vector128<T> second) =>
        Sse41.IsSupported
            ? Sse41.BlendVariable(second.AsByte(), first.AsByte(), holds.AsByte()).As<byte, T>()
            : Vector128.ConditionalSelect(holds, first, second);

    /// <summary>Eight values in 16 bits, which saturate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> Narrow(Vector128<int> lower, Vector128<int> upper) => Sse2.IsSupported
        ? Sse2.PackSignedSaturate(lower, upper)
        : Vector128.NarrowWithSaturation(lower, upper);

    /// <summary>Looks up eight indices from 0 to 15 in a table of sixteen bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> LookUp(Vector128<byte> table, Vector128<short> indices)
    {
        // All three give zero for the index 0x80, which clears the upper byte of each lane.
        Vector128<byte> bytes = (indices | Vector128.Create(short.MinValue)).AsByte();
        return (AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.VectorTableLookup(table, bytes)
            : Ssse3.IsSupported ? Ssse3.Shuffle(table, bytes)
            : Vector128.Shuffle(table, bytes)).AsInt16();
    }

    /// <summary>Looks up eight indices in a larger table, one by one. Only debug builds check the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ushort> Gather(ushort[] table, Vector128<ushort> indices) => Vector128.Create(
        table.At(indices[0]), table.At(indices[1]), table.At(indices[2]), table.At(indices[3]),
        table.At(indices[4]), table.At(indices[5]), table.At(indices[6]), table.At(indices[7]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> Reverse(Vector128<short> values) =>
        Vector128.Shuffle(values, Vector128.Create(7, 6, 5, 4, 3, 2, 1, 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Sum(Vector128<short> values) => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.AddAcrossWidening(values).ToScalar()
        : Vector128.Sum(MultiplyPairs(values, All(1)));

    /// <summary>The sum of each argument's lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> SumEach(Vector128<int> a, Vector128<int> b, Vector128<int> c, Vector128<int> d)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            return AdvSimd.Arm64.AddPairwise(AdvSimd.Arm64.AddPairwise(a, b), AdvSimd.Arm64.AddPairwise(c, d));
        }

        (Vector128<int> lowAc, Vector128<int> highAc) = Zip(a, c);
        (Vector128<int> lowBd, Vector128<int> highBd) = Zip(b, d);
        (Vector128<int> low, Vector128<int> high) = Zip(lowAc + highAc, lowBd + highBd);
        return low + high;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Lowest(Vector128<short> values) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.MinAcross(values).ToScalar()
        : Sse41.IsSupported ? Sse41.MinHorizontal((values ^ All(short.MinValue)).AsUInt16()).ToScalar() + short.MinValue
        : PlainLanes.Lowest(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Highest(Vector128<short> values) => ~Lowest(~values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Lowest(Vector128<int> values)
    {
        values = Vector128.Min(values, Vector128.Shuffle(values, Vector128.Create(2, 3, 0, 1)));
        return Vector128.Min(values, Vector128.Shuffle(values, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }

    /// <summary>The lanes of both, in turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<short> Low, Vector128<short> High) Zip(Vector128<short> left, Vector128<short> right) =>
        AdvSimd.Arm64.IsSupported ? (AdvSimd.Arm64.ZipLow(left, right), AdvSimd.Arm64.ZipHigh(left, right))
        : Sse2.IsSupported ? (Sse2.UnpackLow(left, right), Sse2.UnpackHigh(left, right))
        : PlainLanes.Zip(left, right);

    /// <inheritdoc cref="Zip(Vector128{short}, Vector128{short})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<int> Low, Vector128<int> High) Zip(Vector128<int> left, Vector128<int> right) =>
        AdvSimd.Arm64.IsSupported ? (AdvSimd.Arm64.ZipLow(left, right), AdvSimd.Arm64.ZipHigh(left, right))
        : Sse2.IsSupported ? (Sse2.UnpackLow(left, right), Sse2.UnpackHigh(left, right))
        : PlainLanes.Zip(left, right);

    /// <inheritdoc cref="Zip(Vector128{short}, Vector128{short})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<long> Low, Vector128<long> High) Zip(Vector128<long> left, Vector128<long> right) =>
        AdvSimd.Arm64.IsSupported ? (AdvSimd.Arm64.ZipLow(left, right), AdvSimd.Arm64.ZipHigh(left, right))
        : Sse2.IsSupported ? (Sse2.UnpackLow(left, right), Sse2.UnpackHigh(left, right))
        : PlainLanes.Zip(left, right);
}
