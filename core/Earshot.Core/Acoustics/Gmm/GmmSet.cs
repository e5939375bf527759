using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Gmm;

/// <summary>
/// A diagonal-covariance GMM for each state. The quantiser scales each feature so that its means fit
/// ±<see cref="MeanLimit"/>; a precision then turns a difference from the mean into deviations, in Q6.
/// </summary>
internal sealed class GmmSet
{
    public const int FeatureLimit = 4095;
    public const int MeanLimit = 2047;

    /// <summary>A squared difference is at most 6142², so a quarter of this many fit a lane's 2³¹.</summary>
    public const int MaxDimensions = 128;

    /// <summary>The number of features that the trainer makes.</summary>
    public const int UsualDimensions = 40;

    public const int MaxComponents = 1024;

    /// <summary>In all states together. A thousand trained words have about 170,000.</summary>
    public const int MaxGaussians = 1 << 18;

    public const int DeviationBits = 6;

    /// <summary>The precision of a feature whose deviation is one step.</summary>
    public const int PrecisionUnit = Fixed.OneQ15 << DeviationBits;

    /// <summary>An 8-bit model keeps only the top bits of each mean and precision.</summary>
    public const int NarrowMeanShift = 4;

    /// <inheritdoc cref="NarrowMeanShift"/>
    public const int NarrowPrecisionShift = 7;

    private readonly int[] _firstComponents;
    private readonly int[] _wideBaseCostsQ8;

    public GmmSet(
        int bits, int dimensions, ushort[] componentCounts, short[] baseCostsQ8, short[] means, short[] precisionsQ15)
    {
        Require.That(bits is 8 or 16, "number of bits");
        Require.That(dimensions is > 0 and <= MaxDimensions && dimensions % Simd.ShortLanes == 0, "number of features");
        Require.Within(componentCounts.Length, 1, ushort.MaxValue, "number of states");
        Require.AllWithin(componentCounts, 1, MaxComponents, "mixture size");
        _firstComponents = new int[componentCounts.Length + 1];
        for (int state = 0; state < componentCounts.Length; state++)
        {
            _firstComponents[state + 1] = _firstComponents[state] + componentCounts[state];
        }

        Require.That(
            baseCostsQ8.Length == _firstComponents[^1] && baseCostsQ8.Length <= MaxGaussians, "number of Gaussians");
        Require.That((long)baseCostsQ8.Length * dimensions == means.Length, "number of means");
        Require.AllWithin(means, -MeanLimit, MeanLimit, "means");
        Require.Table(precisionsQ15, means.Length, 0, short.MaxValue, "precisions");
        Bits = bits;
        Dimensions = dimensions;
        ComponentCounts = componentCounts;
        BaseCostsQ8 = baseCostsQ8;
        _wideBaseCostsQ8 = Array.ConvertAll(baseCostsQ8, cost => (int)cost);
        Means = means;
        PrecisionsQ15 = precisionsQ15;
    }

    /// <summary>The size of a mean or a precision in the file: 8 or 16.</summary>
    public int Bits { get; }

    public int Dimensions { get; }

    public int StateCount => ComponentCounts.Length;

    public ushort[] ComponentCounts { get; }

    /// <summary>Each Gaussian's cost at its own mean, with its weight.</summary>
    public short[] BaseCostsQ8 { get; }

    public short[] Means { get; }

    public short[] PrecisionsQ15 { get; }

    public static GmmSet Read(FieldReader fields, int dimensions)
    {
        int bits = fields.Int();
        return new GmmSet(
            bits,
            dimensions,
            fields.Array<ushort>(),
            fields.Array<short>(),
            bits == 8 ? fields.Widened(isSigned: true, NarrowMeanShift) : fields.Array<short>(),
            bits == 8 ? fields.Widened(isSigned: false, NarrowPrecisionShift) : fields.Array<short>());
    }

    public void Write(SectionWriter file)
    {
        file.Int(Bits);
        file.Array(ComponentCounts);
        file.Array(BaseCostsQ8);
        if (Bits == 8)
        {
            file.Array(Array.ConvertAll(Means, mean => (sbyte)(mean >> NarrowMeanShift)));
            file.Array(Array.ConvertAll(PrecisionsQ15, precision => (byte)(precision >> NarrowPrecisionShift)));
        }
        else
        {
            file.Array(Means);
            file.Array(PrecisionsQ15);
        }
    }

    public int FirstComponentOf(int state) => _firstComponents[state];

    /// <summary>A copy whose means are its own, to be moved within their limit.</summary>
    public GmmSet Clone() => new(Bits, Dimensions, ComponentCounts, BaseCostsQ8, [.. Means], PrecisionsQ15);

    /// <summary>
    /// Returns the start of <paramref name="costsQ8"/>, filled with the cost of each of a state's Gaussians.
    /// </summary>
    public Span<int> Score(int state, ReadOnlySpan<short> features, Span<int> costsQ8)
    {
        features = features[..Dimensions];
        costsQ8 = costsQ8[..ComponentCounts[state]];
        if (Simd.IsSupported)
        {
            ScoreVector(_firstComponents[state], features, costsQ8);
        }
        else
        {
            ScoreScalar(_firstComponents[state], features, costsQ8);
        }

        return costsQ8;
    }

    /// <summary>The cost of a state: that of all its Gaussians together.</summary>
    /// <param name="features">At least <see cref="Dimensions"/>.</param>
    /// <param name="costsQ8">Room for <see cref="MaxComponents"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CostQ8(int state, ReadOnlySpan<short> features, Span<int> costsQ8, LogMath math)
    {
        int count = ComponentCounts[state];
        if (!Simd.IsSupported || Dimensions != UsualDimensions || count % Simd.IntLanes != 0)
        {
            return math.CombineCostsQ8(Score(state, features, costsQ8));
        }

        costsQ8 = costsQ8[..count];
        return math.CombineCostsQ8(costsQ8, ScoreUsual(_firstComponents.At(state), features, costsQ8));
    }

    internal void ScoreVector(int first, ReadOnlySpan<short> features, Span<int> costsQ8)
    {
        int done = features.Length == UsualDimensions ? costsQ8.Length & -Simd.IntLanes : 0;
        if (done > 0)
        {
            ScoreUsual(first, features, costsQ8[..done]);
        }

        ScoreEach(first + done, features, costsQ8[done..]);
    }

    internal void ScoreScalar(int first, ReadOnlySpan<short> features, Span<int> costsQ8)
    {
        int at = first * features.Length;
        for (int component = 0; component < costsQ8.Length; component++)
        {
            // z² in Q12 is z²/2 in Q13.
            long sumQ13 = 0;
            for (int i = 0; i < features.Length; i++, at++)
            {
                int zQ6 = Fixed.MultiplyQ15(Means[at] - features[i], PrecisionsQ15[at]);
                sumQ13 += zQ6 * zQ6;
            }

            costsQ8[component] = BaseCostsQ8[first + component] + (int)(sumQ13 >> 5);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> AddSquaresQ13(
        Vector128<int> sums, Vector128<short> x, ReadOnlySpan<short> means, ReadOnlySpan<short> precisionsQ15, nint at)
    {
        Vector128<short> zQ6 = Simd.MultiplyQ15(Simd.Load(means, at) - x, Simd.Load(precisionsQ15, at));
        return Simd.AddSquares(sums, zQ6);
    }

    private void ScoreEach(int first, ReadOnlySpan<short> features, Span<int> costsQ8)
    {
        ReadOnlySpan<short> means = Means.From(0), precisionsQ15 = PrecisionsQ15.From(0);
        nint at = first * features.Length;
        for (int component = 0; component < costsQ8.Length; component++)
        {
            Vector128<int> sumsQ13 = default;
            for (nint i = 0; i < features.Length; i += Simd.ShortLanes, at += Simd.ShortLanes)
            {
                sumsQ13 = AddSquaresQ13(sumsQ13, Simd.Load(features, i), means, precisionsQ15, at);
            }

            (Vector128<long> lowerQ13, Vector128<long> upperQ13) = Vector128.Widen(sumsQ13);
            costsQ8[component] = BaseCostsQ8[first + component] + (int)(Vector128.Sum(lowerQ13 + upperQ13) >> 5);
        }
    }

    /// <summary>
    /// Scores whole fours of Gaussians, which share their sums across lanes, and returns the lowest cost. The
    /// features stay in registers and every offset is a constant, so the loop is all loads and arithmetic.
    /// </summary>
    private int ScoreUsual(int first, ReadOnlySpan<short> features, Span<int> costsQ8)
    {
        const int Width = UsualDimensions;
        var point = new UsualPoint(features);
        ReadOnlySpan<short> means = Means.From(first * Width), precisionsQ15 = PrecisionsQ15.From(first * Width);
        ReadOnlySpan<int> baseCostsQ8 = _wideBaseCostsQ8.From(first);
        var lowestQ8 = Vector128.Create(int.MaxValue);
        for (nint component = 0; component < costsQ8.Length; component += Simd.IntLanes)
        {
            Vector128<int> sumsQ13 = Simd.SumEach(
                point.SquaresQ13(means, precisionsQ15, 0),
                point.SquaresQ13(means, precisionsQ15, Width),
                point.SquaresQ13(means, precisionsQ15, 2 * Width),
                point.SquaresQ13(means, precisionsQ15, 3 * Width));
            Vector128<int> ownQ8 = Simd.Load(baseCostsQ8, component) + (sumsQ13 >> 5);
            lowestQ8 = Vector128.Min(lowestQ8, ownQ8);
            Simd.Store(ownQ8, costsQ8, component);
            means = means.From(Simd.IntLanes * Width);
            precisionsQ15 = precisionsQ15.From(Simd.IntLanes * Width);
        }

        return Simd.Lowest(lowestQ8);
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct UsualPoint(ReadOnlySpan<short> features)
    {
        private readonly Vector128<short> _a = Simd.Load(features, 0), _b = Simd.Load(features, 8);
        private readonly Vector128<short> _c = Simd.Load(features, 16), _d = Simd.Load(features, 24);
        private readonly Vector128<short> _e = Simd.Load(features, 32);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<int> SquaresQ13(ReadOnlySpan<short> means, ReadOnlySpan<short> precisionsQ15, nint at)
        {
            Vector128<short> zQ6 = Simd.MultiplyQ15(Simd.Load(means, at) - _a, Simd.Load(precisionsQ15, at));
            Vector128<int> sums = AddSquaresQ13(Simd.Squares(zQ6), _b, means, precisionsQ15, at + 8);
            sums = AddSquaresQ13(sums, _c, means, precisionsQ15, at + 16);
            sums = AddSquaresQ13(sums, _d, means, precisionsQ15, at + 24);
            return AddSquaresQ13(sums, _e, means, precisionsQ15, at + 32);
        }
    }
}
