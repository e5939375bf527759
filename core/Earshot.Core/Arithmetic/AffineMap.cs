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
        for (int row = 0; row < OutputCount; row++)
        {
            int sum = Simd.IsSupported ? DotVector(Row(row), input) : DotScalar(Row(row), input);
            output[row] = (short)Math.Clamp(Fixed.RoundShift(sum, Shift) + Biases[row], -OutputLimit, OutputLimit);
        }
    }

    internal static int DotVector(ReadOnlySpan<short> left, ReadOnlySpan<short> right)
    {
        Vector128<int> sums = Vector128<int>.Zero;
        for (int i = 0; i < left.Length; i += Simd.ShortLanes)
        {
            sums = Simd.AddProducts(sums, Simd.Load(left, i), Simd.Load(right, i));
        }

        return Vector128.Sum(sums);
    }

    internal static int DotScalar(ReadOnlySpan<short> left, ReadOnlySpan<short> right)
    {
        int sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    private ReadOnlySpan<short> Row(int row) => Weights.AsSpan(row * InputCount, InputCount);
}
