using System.Runtime.InteropServices;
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

    private readonly int[] _wideBiases;

    public AffineMap(short[] weights, short[] biases, int shift, int outputLimit)
    {
        Require.That(biases.Length > 0 && weights.Length % (biases.Length * Simd.ShortLanes) == 0, "transform size");
        Require.Within(shift, 1, MaxShift, "transform scale");
        Weights = weights;
        Biases = biases;
        _wideBiases = Array.ConvertAll(biases, bias => (int)bias);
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
    public void Apply(ReadOnlySpan<short> input, Span<short> output) => Apply(input, output, -OutputLimit);

    /// <summary>The same, with zero for any output under it.</summary>
    public void ApplyRectified(ReadOnlySpan<short> input, Span<short> output) => Apply(input, output, 0);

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

    private void Apply(ReadOnlySpan<short> input, Span<short> output, int lowest)
    {
        input = input[..InputCount];
        output = output[..OutputCount];
        int row = 0;
        for (; Simd.IsSupported && row + Simd.IntLanes <= output.Length; row += Simd.IntLanes)
        {
            Vector128<int> sums = Simd.RoundShift(DotVector(row, input), Shift) + Simd.Load<int>(_wideBiases, row);
            sums = Vector128.Clamp(sums, Vector128.Create(lowest), Vector128.Create(OutputLimit));
            MemoryMarshal.Write(MemoryMarshal.AsBytes(output[row..]), Vector128.Narrow(sums, sums).AsInt64()[0]);
        }

        for (; row < output.Length; row++)
        {
            int sum = Fixed.RoundShift(DotScalar(row, input), Shift) + Biases[row];
            output[row] = (short)Math.Clamp(sum, lowest, OutputLimit);
        }
    }

    private ReadOnlySpan<short> Row(int row) => Weights.AsSpan(row * InputCount, InputCount);
}
