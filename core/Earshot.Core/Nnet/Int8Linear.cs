using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Nnet;

/// <summary>
/// A linear layer whose weights stay 8-bit in memory, with 32-bit sums and a scale for each output channel. No 16-bit
/// input can make it overflow.
/// </summary>
internal sealed class Int8Linear
{
    /// <summary>So many products of 8 and 16 bits, and a rounding, stay within 2³¹.</summary>
    public const int MaxInputs = 504;

    /// <param name="weights">One row for each output, padded with zeros to whole vectors.</param>
    public Int8Linear(sbyte[] weights, Requantizer requantizer)
    {
        int outputCount = requantizer.ChannelCount;
        Require.That(weights.Length % (outputCount * Simd.ShortLanes) == 0, "layer size");
        Require.Within(weights.Length / outputCount, 1, MaxInputs, "layer size");
        (Weights, Requantizer, InputCount) = (weights, requantizer, weights.Length / outputCount);
    }

    public sbyte[] Weights { get; }

    public Requantizer Requantizer { get; }

    public int InputCount { get; }

    public int OutputCount => Requantizer.ChannelCount;

    public static Int8Linear Read(FieldReader fields) => new(fields.Array<sbyte>(), Requantizer.Read(fields));

    public void Write(SectionWriter file)
    {
        file.Array(Weights);
        Requantizer.Write(file);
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

        return Requantizer.Apply(Vector128.Sum(sums), row);
    }

    internal short ApplyScalar(ReadOnlySpan<short> input, int row)
    {
        ReadOnlySpan<sbyte> weights = Weights.AsSpan(row * InputCount, InputCount);
        int sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * input[i];
        }

        return Requantizer.Apply(sum, row);
    }

    /// <summary>Eight rows at a time. Returns how many it did.</summary>
    private int ApplyVector(ReadOnlySpan<short> input, Span<short> output, short lowest)
    {
        int row = 0;
        for (; row + Simd.ShortLanes <= output.Length; row += Simd.ShortLanes)
        {
            Vector128<short> outputs = Requantizer.Apply(DotEight(Weights.From(row * InputCount), input), row);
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
}
