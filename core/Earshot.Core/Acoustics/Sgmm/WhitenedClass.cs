using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Sgmm;

/// <summary>
/// A class of an SGMM in one utterance's noise, ready to score. With L Lᵀ its covariance, u = L⁻¹(y − mean) and
/// B = L⁻¹M, a sub-state costs ½|u|² − (Bᵀu)ᵀv + ½|Bv|² + ln|L|. The factor is made when a frame first chooses the
/// class, and ½|Bv|² when the search first asks for the sub-state.
/// </summary>
internal sealed class WhitenedClass(SgmmClass clean, FixedMatrix vectors, LogMath math)
{
    private const int ToHalfQ8 = FixedMatrix.FractionBits - 8 + 1;
    private const int Unknown = -1;

    /// <summary>No variance counts as less than 2⁻¹⁰, so that its inverse fits.</summary>
    private const int LeastVarianceQ20 = FixedMatrix.OneQ20 >> 10;

    private readonly int[] _meanQ20 = new int[clean.Mean.ColumnCount];
    private readonly int[] _precisionsQ20 = new int[clean.Mean.ColumnCount];
    private readonly int[] _workspaceQ20 = new int[Math.Max(clean.Mean.ColumnCount, vectors.ColumnCount)];
    private readonly int[] _projectedQ20 = new int[vectors.ColumnCount];
    private readonly int[] _halfSquaresQ8 = new int[vectors.RowCount];

    /// <summary>The covariance and Mᵀ, and once the class has been chosen, L and Bᵀ.</summary>
    private readonly FixedMatrix _root = new(clean.Covariance.RowCount, clean.Covariance.ColumnCount);

    /// <inheritdoc cref="_root"/>
    private readonly FixedMatrix _projection = new(clean.Projection.RowCount, clean.Projection.ColumnCount);

    private readonly FixedMatrix _gram = new(vectors.ColumnCount, vectors.ColumnCount);
    private bool _isFactored;
    private int _diagonalCostQ8;
    private int _logDeterminantQ8;
    private long _frameCostQ8;

    /// <param name="mismatch">Null takes the class as it was trained.</param>
    public void Reset(Mismatch? mismatch)
    {
        if (mismatch is null)
        {
            clean.Mean[0].CopyTo(_meanQ20);
            clean.Covariance.CopyTo(_root);
            clean.Projection.CopyTo(_projection);
        }
        else
        {
            mismatch.Distort(clean, _meanQ20, _root, _projection);
        }

        int logVariancesQ8 = 0;
        for (int i = 0; i < _meanQ20.Length; i++)
        {
            int varianceQ20 = Math.Max(_root[i, i], LeastVarianceQ20);
            _precisionsQ20[i] = (int)(((long)FixedMatrix.OneQ20 << FixedMatrix.FractionBits) / varianceQ20);
            logVariancesQ8 += math.LogQ8((ulong)varianceQ20, FixedMatrix.FractionBits);
        }

        (_diagonalCostQ8, _isFactored) = (clean.CostQ8 + logVariancesQ8 / 2, false);
    }

    /// <summary>The cost under the UBM with a diagonal covariance, by which classes are chosen.</summary>
    public long DiagonalCostQ8(ReadOnlySpan<short> observation)
    {
        long sumQ28 = 0;
        for (int i = 0; i < _meanQ20.Length; i++)
        {
            long gapQ8 = Math.Clamp(observation[i] - (_meanQ20[i] >> 12), short.MinValue, short.MaxValue);
            sumQ28 += gapQ8 * gapQ8 * _precisionsQ20[i] >> 8;
        }

        return _diagonalCostQ8 + (sumQ28 >> 21);
    }

    /// <summary>Does the work that all sub-states share in a frame.</summary>
    public void TurnTo(ReadOnlySpan<short> observation)
    {
        if (!_isFactored)
        {
            Factor();
        }

        Span<int> whiteQ20 = _workspaceQ20.AsSpan(0, _meanQ20.Length);
        for (int i = 0; i < whiteQ20.Length; i++)
        {
            whiteQ20[i] =
                FixedMatrix.Saturate((long)observation[i] * (FixedMatrix.OneQ20 / FeatureSet.Unit) - _meanQ20[i]);
        }

        _root.Solve(whiteQ20);
        _projection.Apply(whiteQ20, _projectedQ20);
        _frameCostQ8 = _logDeterminantQ8 + (FixedMatrix.DotQ20(whiteQ20, whiteQ20) >> ToHalfQ8);
    }

    /// <summary>That of a sub-state's Gaussian in the frame, without its weight.</summary>
    public long CostQ8(int substate)
    {
        ReadOnlySpan<int> vectorQ20 = vectors[substate];
        if (_halfSquaresQ8[substate] == Unknown)
        {
            _gram.Apply(vectorQ20, _workspaceQ20);
            long halfSquareQ8 = FixedMatrix.DotQ20(vectorQ20, _workspaceQ20) >> ToHalfQ8;
            _halfSquaresQ8[substate] = (int)Math.Clamp(halfSquareQ8, 0, int.MaxValue);
        }

        return _frameCostQ8 + _halfSquaresQ8[substate]
            - (FixedMatrix.DotQ20(vectorQ20, _projectedQ20) >> (ToHalfQ8 - 1));
    }

    private void Factor()
    {
        _logDeterminantQ8 = _root.FactorQ8(math);
        for (int row = 0; row < _projection.RowCount; row++)
        {
            _root.Solve(_projection[row]);
        }

        _gram.SetProduct(_projection, _projection);
        _halfSquaresQ8.AsSpan().Fill(Unknown);
        _isFactored = true;
    }
}
