using System.Numerics;
using System.Runtime.CompilerServices;

namespace Earshot.Tools.Nnet;

/// <summary>A matrix that lies in a span. Its rows may overlap, as the inputs of a convolution do.</summary>
internal readonly ref struct Strided(ReadOnlySpan<float> values, int rowStep, int columnStep)
{
    private readonly ReadOnlySpan<float> _values = values;

    public int ColumnStep { get; } = columnStep;

    public ReadOnlySpan<float> Row(int row) => _values[(row * rowStep)..];
}

/// <summary>
/// Matrix multiplication (GEMM) for the layers. Each sum runs in one order at any vector width, so the result
/// does not depend on the processor.
/// </summary>
internal static class MatrixProduct
{
    private const int BlockRows = 4;

    /// <summary>Adds left × right to the result.</summary>
    /// <param name="right">Whole rows of <paramref name="columns"/> values, one for each column on the left.</param>
    /// <param name="result">Its rows may overlap.</param>
    /// <param name="resultStep">From one of them to the next.</param>
    public static void Add(
        Strided left, int rows, ReadOnlySpan<float> right, int columns, Span<float> result, int resultStep)
    {
        int blockColumns = 2 * Vector<float>.Count;
        int covered = columns / blockColumns * blockColumns;
        Span<float> sums = stackalloc float[BlockRows * columns];
        for (int first = 0; first < rows; first += BlockRows)
        {
            for (int column = 0; column < covered; column += blockColumns)
            {
                MultiplyBlock(left, first, rows - 1, right[column..], columns, sums[column..]);
            }

            for (int row = first; row < Math.Min(first + BlockRows, rows); row++)
            {
                Span<float> own = sums.Slice((row - first) * columns, columns);
                for (int column = covered; column < columns; column++)
                {
                    own[column] = Dot(left.Row(row), left.ColumnStep, right[column..], columns);
                }

                Span<float> target = result.Slice(row * resultStep, columns);
                System.Numerics.Tensors.TensorPrimitives.Add(target, own, target);
            }
        }
    }

    private static float Dot(ReadOnlySpan<float> left, int leftStep, ReadOnlySpan<float> right, int rightStep)
    {
        float sum = 0;
        for (int i = 0, j = 0; j < right.Length; i += leftStep, j += rightStep)
        {
            sum = float.MultiplyAddEstimate(left[i], right[j], sum);
        }

        return sum;
    }

    /// <summary>Four rows by two vectors, held in registers. Past the last row, that row is done again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyBlock(
        Strided left, int firstRow, int lastRow, ReadOnlySpan<float> right, int columns, Span<float> sums)
    {
        int lanes = Vector<float>.Count;
        ReadOnlySpan<float> a = left.Row(firstRow);
        ReadOnlySpan<float> b = left.Row(Math.Min(firstRow + 1, lastRow));
        ReadOnlySpan<float> c = left.Row(Math.Min(firstRow + 2, lastRow));
        ReadOnlySpan<float> d = left.Row(Math.Min(firstRow + 3, lastRow));
        Vector<float> a0 = default, a1 = default, b0 = default, b1 = default;
        Vector<float> c0 = default, c1 = default, d0 = default, d1 = default;
        for (int i = 0, j = 0; j < right.Length; i += left.ColumnStep, j += columns)
        {
            ReadOnlySpan<float> pair = right.Slice(j, 2 * lanes);
            Vector<float> low = new(pair), high = new(pair[lanes..]), factor = new(a[i]);
            a0 = Vector.MultiplyAddEstimate(factor, low, a0);
            a1 = Vector.MultiplyAddEstimate(factor, high, a1);
            factor = new(b[i]);
            b0 = Vector.MultiplyAddEstimate(factor, low, b0);
            b1 = Vector.MultiplyAddEstimate(factor, high, b1);
            factor = new(c[i]);
            c0 = Vector.MultiplyAddEstimate(factor, low, c0);
            c1 = Vector.MultiplyAddEstimate(factor, high, c1);
            factor = new(d[i]);
            d0 = Vector.MultiplyAddEstimate(factor, low, d0);
            d1 = Vector.MultiplyAddEstimate(factor, high, d1);
        }

        Store(a0, a1, sums);
        Store(b0, b1, sums[columns..]);
        Store(c0, c1, sums[(2 * columns)..]);
        Store(d0, d1, sums[(3 * columns)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<float> low, Vector<float> high, Span<float> row)
    {
        low.CopyTo(row);
        high.CopyTo(row[Vector<float>.Count..]);
    }
}
