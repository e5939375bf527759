using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// Some rows of a <see cref="SpectrogramRing"/>, made ready for template matching in two views. The envelope shows
/// which words were said, and the fine structure by which voice.
/// </summary>
internal sealed class SpectralPatch(int mostRows)
{
    /// <summary>22 dB under the peak, all is made level. Deeper lets the noise hide a faint echo.</summary>
    private const int DepthQ2 = 5 * 4;

    /// <summary>The fine structure is the mean of two bins less that of eight around them.</summary>
    private const int Reach = 4;

    private const int Bins = SpectrogramRing.BinCount;

    /// <summary>Both are small enough for 16 bits to hold the sum of a column.</summary>
    private readonly short[] _envelopeQ2 = new short[mostRows * Bins], _fineQ3 = new short[mostRows * Bins];

    public int RowCount { get; private set; }

    public int LoudestRow { get; private set; }

    /// <summary>Rows that were not written are silent.</summary>
    public void Cut(SpectrogramRing source, long firstBlock, int rowCount)
    {
        RowCount = rowCount;
        int peakQ2 = DepthQ2;
        for (int row = 0; row < rowCount; row++)
        {
            foreach (byte powerQ2 in source[firstBlock + row])
            {
                peakQ2 = Fixed.Max(peakQ2, powerQ2);
            }
        }

        Span<short> paddedQ2 = stackalloc short[Bins + 2 * Reach];
        Span<short> ownQ2 = paddedQ2.Slice(Reach, Bins);
        for (int row = 0, loudestQ2 = -1; row < rowCount; row++)
        {
            ReadOnlySpan<byte> powersQ2 = source[firstBlock + row];
            int sumQ2 = 0;
            ownQ2.Clear();
            for (int bin = 0; bin < powersQ2.Length; bin++)
            {
                sumQ2 += ownQ2[bin] = (short)Fixed.Max(powersQ2[bin] - peakQ2 + DepthQ2, 0);
            }

            (LoudestRow, loudestQ2) = sumQ2 > loudestQ2 ? (row, sumQ2) : (LoudestRow, loudestQ2);
            paddedQ2[..Reach].Fill(ownQ2[0]);
            paddedQ2[^Reach..].Fill(ownQ2[^1]);
            ownQ2.CopyTo(_envelopeQ2.AsSpan(row * Bins));
            Sharpen(paddedQ2, _fineQ3.AsSpan(row * Bins));
        }
    }

    /// <summary>
    /// The sum of the two views' correlation coefficients with a longer patch, from one of its rows on.
    /// </summary>
    public int SimilarityQ15(SpectralPatch other, int firstRow, LogMath math) =>
        CorrelationQ15(_envelopeQ2, other._envelopeQ2.AsSpan(firstRow * Bins), math)
        + CorrelationQ15(_fineQ3, other._fineQ3.AsSpan(firstRow * Bins), math);

    private static void Sharpen(ReadOnlySpan<short> paddedQ2, Span<short> fineQ3)
    {
        for (nint bin = 0; bin < Bins; bin += Simd.ShortLanes)
        {
            Vector128<short> wideQ5 = default;
            for (nint offset = 0; offset < 2 * Reach; offset++)
            {
                wideQ5 += Simd.Load(paddedQ2, bin + offset);
            }

            Vector128<short> narrowQ3 = Simd.Load(paddedQ2, bin + Reach - 1) + Simd.Load(paddedQ2, bin + Reach);
            Simd.Store(narrowQ3 - Simd.RoundShift(wideQ5, 2), fineQ3, bin);
        }
    }

    /// <summary>
    /// Each bin's mean is taken off, and with it the colour of the echo path. It is never under zero.
    /// </summary>
    private int CorrelationQ15(ReadOnlySpan<short> left, ReadOnlySpan<short> right, LogMath math)
    {
        (long covariance, long leftVariance, long rightVariance) = (0, 0, 0);
        for (nint bin = 0; bin < Bins; bin += Simd.ShortLanes)
        {
            Vector128<short> leftSums = default, rightSums = default;
            Vector128<int> products = default, leftSquares = default, rightSquares = default;
            for (nint at = bin; at < RowCount * Bins; at += Bins)
            {
                Vector128<short> a = Simd.Load(left, at), b = Simd.Load(right, at);
                (leftSums, rightSums) = (leftSums + a, rightSums + b);
                products = Simd.AddProducts(products, a, b);
                (leftSquares, rightSquares) = (Simd.AddSquares(leftSquares, a), Simd.AddSquares(rightSquares, b));
            }

            covariance += Centred(products, leftSums, rightSums);
            leftVariance += Centred(leftSquares, leftSums, leftSums);
            rightVariance += Centred(rightSquares, rightSums, rightSums);
        }

        int logQ8 = math.LogQ8((ulong)Math.Max(covariance, 0), 0)
            - (math.LogQ8((ulong)leftVariance, 0) + math.LogQ8((ulong)rightVariance, 0)) / 2;
        return covariance > 0 ? math.NegativeExpQ15(Math.Max(-logQ8, 0)) : 0;
    }

    private long Centred(Vector128<int> products, Vector128<short> leftSums, Vector128<short> rightSums) =>
        (long)RowCount * Vector128.Sum(products) - Vector128.Sum(Simd.MultiplyPairs(leftSums, rightSums));
}
