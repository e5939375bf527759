using System.Numerics;

namespace Earshot.FixedPoint;

/// <summary>
/// A small dense matrix in Q20, with the linear algebra of full-covariance Gaussians. Sums take 64 bits and every
/// result saturates at ±2048, so no input overflows. Nothing but the constructor allocates.
/// </summary>
internal sealed class FixedMatrix(int rowCount, int columnCount)
{
    public const int FractionBits = 20;
    public const int OneQ20 = 1 << FractionBits;

    /// <summary>A sum of this many products fits, as each first loses <see cref="GuardBits"/>.</summary>
    public const int MaxColumns = 256;

    private const int GuardBits = 8;

    /// <summary>A smaller pivot, 2⁻¹⁴, would be mostly rounding error.</summary>
    private const int LeastPivotQ20 = OneQ20 >> 14;

    private readonly int[] _valuesQ20 = new int[rowCount * columnCount];

    public int RowCount => rowCount;

    public int ColumnCount => columnCount;

    public Span<int> this[int row] => _valuesQ20.AsSpan(row * columnCount, columnCount);

    public ref int this[int row, int column] => ref _valuesQ20[row * columnCount + column];

    public static int Saturate(long valueQ20) => (int)Math.Clamp(valueQ20, -int.MaxValue, int.MaxValue);

    public static int MultiplyQ20(int leftQ20, int rightQ20) =>
        Saturate(((long)leftQ20 * rightQ20 + OneQ20 / 2) >> FractionBits);

    /// <summary>The inner product over the length of the first, which does not saturate.</summary>
    public static long DotQ20(ReadOnlySpan<int> leftQ20, ReadOnlySpan<int> rightQ20)
    {
        const int Shift = FractionBits - GuardBits;
        rightQ20 = rightQ20[..leftQ20.Length];
        long sum = 1 << (Shift - 1);
        for (int i = 0; i < leftQ20.Length; i++)
        {
            sum += (long)leftQ20[i] * rightQ20[i] >> GuardBits;
        }

        return sum >> Shift;
    }

    public void CopyTo(FixedMatrix other) => _valuesQ20.CopyTo(other._valuesQ20, 0);

    /// <summary>This matrix times a vector, into another.</summary>
    public void Apply(ReadOnlySpan<int> inputQ20, Span<int> outputQ20)
    {
        for (int row = 0; row < rowCount; row++)
        {
            outputQ20[row] = Saturate(DotQ20(this[row], inputQ20));
        }
    }

    /// <summary>Becomes left × rightᵀ. Neither is this matrix.</summary>
    public void SetProduct(FixedMatrix left, FixedMatrix right)
    {
        for (int row = 0; row < rowCount; row++)
        {
            right.Apply(left[row], this[row]);
        }
    }

    public FixedMatrix Transposed()
    {
        var transposed = new FixedMatrix(columnCount, rowCount);
        TransposeInto(transposed);
        return transposed;
    }

    public void TransposeInto(FixedMatrix other)
    {
        for (int i = 0; i < _valuesQ20.Length; i++)
        {
            other[i % columnCount, i / columnCount] = _valuesQ20[i];
        }
    }

    /// <summary>
    /// Cholesky factorisation: the lower triangle of a covariance becomes L, where L Lᵀ is that covariance. Pivots are
    /// floored, so any matrix has a factor.
    /// </summary>
    /// <returns>ln |L|.</returns>
    public int FactorQ8(LogMath math)
    {
        ulong productQ20 = OneQ20;
        int octaves = 0;
        for (int row = 0; row < rowCount; row++)
        {
            Span<int> own = this[row];
            Solve(own[..row]);
            long pivotQ20 = Math.Max(own[row] - DotQ20(own[..row], own), LeastPivotQ20);
            own[row] = Fixed.SquareRoot(pivotQ20 << FractionBits);

            // The determinant is kept as a mantissa and an exponent, so that only one logarithm is rounded.
            productQ20 *= (ulong)own[row];
            int excess = BitOperations.Log2(productQ20) - FractionBits;
            (productQ20, octaves) = (productQ20 >> excess, octaves + excess - FractionBits);
        }

        return math.LogQ8(productQ20, FractionBits - octaves);
    }

    /// <summary>Forward substitution: a vector x becomes L⁻¹x, after <see cref="FactorQ8"/>.</summary>
    public void Solve(Span<int> vectorQ20)
    {
        for (int row = 0; row < vectorQ20.Length; row++)
        {
            long restQ20 = Saturate(vectorQ20[row] - DotQ20(vectorQ20[..row], this[row]));
            vectorQ20[row] = Saturate((restQ20 << FractionBits) / this[row, row]);
        }
    }
}
