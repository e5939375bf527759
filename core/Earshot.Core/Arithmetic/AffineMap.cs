using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Earshot.Arithmetic;

/// <summary>output = weights × input / 2^shift + bias, limited to ±<see cref="OutputLimit"/>.</summary>
internal sealed class AffineMap
{
    public const int InputLimit = 8191;

    /// <summary>
    /// The largest sum of a row's magnitudes that keeps its products, and their rounding, within 2³¹.
    /// </summary>
    public const int RowLimit = 250_000;

    public const int MaxShift = 24;

    public AffineMap(short[] weights, short[] biases, int shift, int outputLimit)
    {
        Require.That(biases.Length > 0 && weights.Length % (biases.Length * Simd.ShortLanes) == 0, "transform size");
        Require.Within(shift, 1, MaxShift, "transform scale");
        Weights = weights;
        Biases = biases;
        Shift = shift;
        OutputLimit = outputLimit;
        InputCount = weights.Length / biases.Length;
        for (int row = 0; row < biases.Length; row++)
        {
            long magnitude = 0;
            foreach (short weight in Row(row))
            {
                magnitude += Math.Abs((int)weight);
            }

            Require.That(magnitude <= RowLimit, "transform weights");
        }
    }

    /// <summary>One row for each output, padded with zeros to whole vectors.</summary>
    public short[] Weights { get; }

    public short[] Biases { get; }

    public int Shift { get; }

    public int OutputLimit { get; }

    public int InputCount { get; }

    public int OutputCount => Biases.Length;

    /// <summary>Maps inputs within ±<see cref="InputLimit"/>.</summary>
    public void Apply(ReadOnlySpan<short> input, Span<short> output)
    {
        input = input[..InputCount];
        int row = 0;
        for (; Simd.IsSupported && row + Simd.IntLanes <= OutputCount; row += Simd.IntLanes)
        {
            Vector128<int> sums = DotVector(row, input);
            output[row] = Finish(row, sums[0]);
            output[row + 1] = Finish(row + 1, sums[1]);
            output[row + 2] = Finish(row + 2, sums[2]);
            output[row + 3] = Finish(row + 3, sums[3]);
        }

        for (; row < OutputCount; row++)
        {
            output[row] = Finish(row, DotScalar(row, input));
        }
    }

    /// <summary>Four rows at a time, which share their loads of the input and their sums across lanes.</summary>
    internal Vector128<int> DotVector(int firstRow, ReadOnlySpan<short> input)
    {
        ReadOnlySpan<short> rowA = Row(firstRow), rowB = Row(firstRow + 1);
        ReadOnlySpan<short> rowC = Row(firstRow + 2), rowD = Row(firstRow + 3);
        Vector128<int> a = default, b = default, c = default, d = default;
        for (nint i = 0; i < input.Length; i += Simd.ShortLanes)
        {
            Vector128<short> x = Simd.Load(input, i);
            a = Simd.AddProducts(a, Simd.Load(rowA, i), x);
            b = Simd.AddProducts(b, Simd.Load(rowB, i), x);
            c = Simd.AddProducts(c, Simd.Load(rowC, i), x);
            d = Simd.AddProducts(d, Simd.Load(rowD, i), x);
        }

        return Simd.SumEach(a, b, c, d);
    }

    internal int DotScalar(int row, ReadOnlySpan<short> input)
    {
        ReadOnlySpan<short> weights = Row(row);
        int sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * input[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private short Finish(int row, int sum) =>
        (short)Math.Clamp(Fixed.RoundShift(sum, Shift) + Biases[row], -OutputLimit, OutputLimit);

    private ReadOnlySpan<short> Row(int row) => Weights.AsSpan(row * InputCount, InputCount);
}
