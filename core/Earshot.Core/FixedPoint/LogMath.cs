using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Earshot.FixedPoint;

/// <summary>Log, exp and their relatives, from tables that the offline tool puts in the model.</summary>
internal sealed class LogMath
{
    public const int MantissaBits = 8;

    /// <summary>Past 11.25 nats, exp(−x) rounds to zero in Q15.</summary>
    public const int ExpTableLength = 2880;

    /// <summary>The logarithm of each value up to 4 in Q8. The lanes read it as signed.</summary>
    private readonly ushort[] _smallLogsQ8 = new ushort[4 * Fixed.OneQ8 + 1];

    public LogMath(ushort[] logTableQ16, ushort[] expTableQ15, Curve logAddQ8, Curve logSubtractQ8, Curve shareQ8)
    {
        Require.Table(logTableQ16, 1 << MantissaBits, 0, Fixed.Ln2Q16, "log table");
        Require.Table(expTableQ15, ExpTableLength, 0, Fixed.OneQ15, "exp table");
        Require.That(expTableQ15[0] == Fixed.OneQ15, "exp table");
        Require.That(logSubtractQ8.Knots[0] <= Fixed.Ln2Q8, "log-subtract table");
        Require.That(shareQ8.Knots[0] <= Fixed.OneQ8 / 2, "share table");
        LogTableQ16 = logTableQ16;
        ExpTableQ15 = expTableQ15;
        LogAddQ8 = logAddQ8;
        LogSubtractQ8 = logSubtractQ8;
        ShareQ8 = shareQ8;
        for (int valueQ8 = 0; valueQ8 < _smallLogsQ8.Length; valueQ8++)
        {
            _smallLogsQ8[valueQ8] = unchecked((ushort)LogQ8((ulong)valueQ8, 8));
        }
    }

    /// <summary>ln m at the middle of each of 256 steps of m from 1 to 2.</summary>
    public ushort[] LogTableQ16 { get; }

    /// <summary>exp(−x) for each x in Q8.</summary>
    public ushort[] ExpTableQ15 { get; }

    /// <summary>ln(1 + exp(−x)): what the smaller of two terms, x nats below the larger, adds to it.</summary>
    public Curve LogAddQ8 { get; }

    /// <summary>−ln(1 − exp(−x) / 2): what a sum loses with a term that lies x + ln 2 nats below it.</summary>
    public Curve LogSubtractQ8 { get; }

    /// <summary>1 / (1 + exp x): the smaller term's share of the sum.</summary>
    public Curve ShareQ8 { get; }

    /// <summary>
    /// The logarithm of <paramref name="value"/> / 2^<paramref name="fractionBits"/>. Zero counts as 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LogQ8(ulong value, int fractionBits)
    {
        int exponent = BitOperations.Log2(value);
        int mantissa = unchecked((byte)BitOperations.RotateRight(value, exponent - MantissaBits));
        return Fixed.RoundShift((exponent - fractionBits) * Fixed.Ln2Q16 + LogTableQ16.At(mantissa), 8);
    }

    /// <summary>The logarithms of eight values from 0 to 4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<short> SmallLogQ8(Vector128<short> valuesQ8) =>
        Simd.Gather(_smallLogsQ8, valuesQ8.AsUInt16()).AsInt16();

    /// <summary>exp(−x), for x that is not negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NegativeExpQ15(int xQ8) => ExpTableQ15[Fixed.Min(xQ8, ExpTableLength - 1)];

    /// <summary>
    /// exp(x) × 2^<paramref name="fractionBits"/>, rounded down. One that outgrows 2³⁰ stays near it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Exp(int xQ8, int fractionBits)
    {
        const long OctavesPerNatQ16 = 94548;
        int octaves = (int)(xQ8 * OctavesPerNatQ16 >> 24) + 1;
        long mantissaQ15 = ExpTableQ15.At(Fixed.Max(Fixed.RoundShift(octaves * Fixed.Ln2Q16, 8) - xQ8, 0));
        return (int)(mantissaQ15 << 15 >> Fixed.Clamp(30 - octaves - fractionBits, 0, 31));
    }

    /// <summary>ln(exp a + exp b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddQ8(int aQ8, int bQ8) => Fixed.Max(aQ8, bQ8) + LogAddQ8.At(Fixed.Abs(aQ8 - bQ8));

    /// <inheritdoc cref="AddQ8(int, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<short> AddQ8(Vector128<short> aQ8, Vector128<short> bQ8) =>
        Vector128.Max(aQ8, bQ8) + LogAddQ8.At(Vector128.Abs(aQ8 - bQ8));

    /// <summary>1 / (1 + exp(−x)).</summary>
    public int SigmoidQ15(int xQ8)
    {
        int largerQ15 = Fixed.OneQ15 * Fixed.OneQ15 / (Fixed.OneQ15 + NegativeExpQ15(Math.Abs(xQ8)));
        return xQ8 >= 0 ? largerQ15 : Fixed.OneQ15 - largerQ15;
    }

    /// <summary>Log-sum-exp, −ln Σ exp(−cost): the cost of any one of fewer than 2¹⁶ alternatives.</summary>
    public int CombineCostsQ8(ReadOnlySpan<int> costsQ8) => CombineCostsQ8(costsQ8, Lowest(costsQ8));

    /// <summary>The same, for a caller that knows the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CombineCostsQ8(ReadOnlySpan<int> costsQ8, int lowestQ8)
    {
        int sumQ15 = 0;
        ReadOnlySpan<ushort> tableQ15 = ExpTableQ15.From(0);
        nint i = 0;
        for (nint end = costsQ8.Length & -Simd.IntLanes; i < end; i += Simd.IntLanes)
        {
            Vector128<uint> gapsQ8 = Vector128.Min(
                (Simd.Load(costsQ8, i) - Vector128.Create(lowestQ8)).AsUInt32(), Vector128.Create(ExpTableLength - 1u));
            sumQ15 += tableQ15.At((nint)gapsQ8[0]) + tableQ15.At((nint)gapsQ8[1])
                + tableQ15.At((nint)gapsQ8[2]) + tableQ15.At((nint)gapsQ8[3]);
        }

        for (; i < costsQ8.Length; i++)
        {
            sumQ15 += NegativeExpQ15(costsQ8.At(i) - lowestQ8);
        }

        return lowestQ8 - LogQ8((ulong)sumQ15, 15);
    }

    /// <summary>Softmax: the probability of each of several alternatives, rounded down, from their costs.</summary>
    public void ToShares(ReadOnlySpan<int> costsQ8, Span<int> sharesQ15)
    {
        int lowestQ8 = Lowest(costsQ8);
        int totalQ15 = 0;
        for (int i = 0; i < costsQ8.Length; i++)
        {
            totalQ15 += sharesQ15[i] = NegativeExpQ15(costsQ8[i] - lowestQ8);
        }

        foreach (ref int shareQ15 in sharesQ15[..costsQ8.Length])
        {
            shareQ15 = shareQ15 * Fixed.OneQ15 / totalQ15;
        }
    }

    public static int IndexOfLowest(ReadOnlySpan<int> values) => values.IndexOf(Lowest(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Lowest(ReadOnlySpan<int> values)
    {
        if (values.Length < Simd.IntLanes)
        {
            return Fixed.Min(Fixed.Min(values[0], values[^1]), values[values.Length / 2]);
        }

        Vector128<int> lowest = Simd.Load(values, values.Length - Simd.IntLanes);
        for (nint i = 0; i + Simd.IntLanes < values.Length; i += Simd.IntLanes)
        {
            lowest = Vector128.Min(lowest, Simd.Load(values, i));
        }

        return Simd.Lowest(lowest);
    }
}
