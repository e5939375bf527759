using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Nnet;

/// <summary>
/// A linear layer whose weights stay 8-bit in memory, with a scale for each output channel and 32-bit sums:
/// ⌊weights · input × scale⌋ / 2^shift + bias, saturated to 16 bits. No 16-bit input can make it overflow.
/// </summary>
internal sealed class Int8Linear
{
    /// <summary>So many products of 8 and 16 bits, and a rounding, stay within 2³¹.</summary>
    public const int MaxInputs = 504;

    public const int MaxOutputs = 1 << 16;
    public const int MaxShift = 20;

    /// <param name="weights">One row for each output, padded with zeros to whole vectors.</param>
    public Int8Linear(sbyte[] weights, short[] scalesQ15, short[] biases, int shift)
    {
        Require.Within(biases.Length, 1, MaxOutputs, "layer size");
        Require.That(weights.Length % (biases.Length * Simd.ShortLanes) == 0, "layer size");
        Require.Within(weights.Length / biases.Length, 1, MaxInputs, "layer size");
        Require.Table(scalesQ15, biases.Length, 0, short.MaxValue, "layer scales");
        Require.Within(shift, 1, MaxShift, "layer scale");
        (Weights, ScalesQ15, Biases, Shift) = (weights, scalesQ15, biases, shift);
        InputCount = weights.Length / biases.Length;
    }

    public sbyte[] Weights { get; }

    public short[] ScalesQ15 { get; }

    /// <summary>In the outputs' format.</summary>
    public short[] Biases { get; }

    public int Shift { get; }

    public int InputCount { get; }

    public int OutputCount => Biases.Length;

    public static Int8Linear Read(FieldReader fields) =>
        new(fields.Array<sbyte>(), fields.Array<short>(), fields.Array<short>(), fields.Int());

    public void Write(SectionWriter file)
    {
        file.Array(Weights);
        file.Array(ScalesQ15);
        file.Array(Biases);
        file.Int(Shift);
    }

    /// <param name="lowest">A floor under the outputs. Zero is a ReLU.</param>
    public void Apply(ReadOnlySpan<short> input, Span<short> output, short lowest = short.MinValue)
    {
        input = input[..InputCount];
        output = output[..OutputCount];
        int done = Simd.IsSupported ? ApplyVector(input, output, lowest) : 0;
        for (int row = done; row < output.Length; row++)
        {
            output[row] = Math.Max(ApplyScalar(input, row), lowest);
        }
    }

    /// <summary>One output alone, for a layer of which few are needed.</summary>
    public short Apply(ReadOnlySpan<short> input, int row)
    {
        if (!Simd.IsSupported)
        {
            return ApplyScalar(input, row);
        }

        ReadOnlySpan<sbyte> weights = Weights.AsSpan(row * InputCount, InputCount);
        input = input[..InputCount];
        Vector128<int> sums = default;
        for (nint i = 0; i < weights.Length; i += Simd.ShortLanes)
        {
            sums = Simd.AddProducts(sums, Simd.LoadWidened(weights, i), Simd.Load(input, i));
        }

        return Finish(Vector128.Sum(sums), row);
    }

    internal short ApplyScalar(ReadOnlySpan<short> input, int row)
    {
        ReadOnlySpan<sbyte> weights = Weights.AsSpan(row * InputCount, InputCount);
        int sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * input[i];
        }

        return Finish(sum, row);
    }

    /// <summary>Eight rows at a time. Returns how many it did.</summary>
    private int ApplyVector(ReadOnlySpan<short> input, Span<short> output, short lowest)
    {
        int row = 0;
        for (; row + Simd.ShortLanes <= output.Length; row += Simd.ShortLanes)
        {
            (Vector128<int> lower, Vector128<int> upper) = DotEight(Weights.From(row * InputCount), input);
            (Vector128<int> lowerQ15, Vector128<int> upperQ15) = Vector128.Widen(Simd.Load<short>(ScalesQ15, row));
            (Vector128<int> lowerBiases, Vector128<int> upperBiases) = Vector128.Widen(Simd.Load<short>(Biases, row));
            Vector128<short> outputs = Simd.Narrow(
                Simd.RoundShift(Simd.ScaleQ15(lower, lowerQ15), Shift) + lowerBiases,
                Simd.RoundShift(Simd.ScaleQ15(upper, upperQ15), Shift) + upperBiases);
            Simd.Store(Vector128.Max(outputs, Simd.All(lowest)), output, row);
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<int> Lower, Vector128<int> Upper) DotEight(
        ReadOnlySpan<sbyte> rows, ReadOnlySpan<short> input)
    {
        nint one = input.Length, two = 2 * one, three = 3 * one;
        ReadOnlySpan<sbyte> lower = rows, upper = rows.From(4 * one);
        Vector128<int> a = default, b = default, c = default, d = default;
        Vector128<int> e = default, f = default, g = default, h = default;
        for (nint i = 0; i < one; i += Simd.ShortLanes)
        {
            Vector128<short> x = Simd.Load(input, i);
            a = Simd.AddProducts(a, Simd.LoadWidened(lower, 0), x);
            b = Simd.AddProducts(b, Simd.LoadWidened(lower, one), x);
            c = Simd.AddProducts(c, Simd.LoadWidened(lower, two), x);
            d = Simd.AddProducts(d, Simd.LoadWidened(lower, three), x);
            e = Simd.AddProducts(e, Simd.LoadWidened(upper, 0), x);
            f = Simd.AddProducts(f, Simd.LoadWidened(upper, one), x);
            g = Simd.AddProducts(g, Simd.LoadWidened(upper, two), x);
            h = Simd.AddProducts(h, Simd.LoadWidened(upper, three), x);
            lower = lower.From(Simd.ShortLanes);
            upper = upper.From(Simd.ShortLanes);
        }

        return (Simd.SumEach(a, b, c, d), Simd.SumEach(e, f, g, h));
    }

    private short Finish(int sum, int row) =>
        short.CreateSaturating(Fixed.RoundShift((int)((long)sum * ScalesQ15[row] >> 15), Shift) + Biases[row]);
}
