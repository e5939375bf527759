using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Arithmetic;

namespace Earshot.Acoustics;

/// <summary>
/// A mixture of diagonal Gaussians for each state. The quantiser scales each feature so that its means fit
/// ±<see cref="MeanLimit"/>; a precision then turns a difference from the mean into deviations, in Q6.
/// </summary>
internal sealed class GaussianMixtures
{
    public const int FeatureLimit = 4095;
    public const int MeanLimit = 2047;

    /// <summary>A squared difference is at most 6142², so this many fit 2³¹.</summary>
    public const int MaxDimensions = 56;

    public const int MaxComponents = 1024;
    public const int DeviationBits = 6;

    /// <summary>An 8-bit model keeps only the top bits of each mean and precision.</summary>
    public const int NarrowMeanShift = 4;

    /// <inheritdoc cref="NarrowMeanShift"/>
    public const int NarrowPrecisionShift = 7;

    private readonly int[] _firstComponents;
    private readonly int[] _wideBaseCostsQ8;

    public GaussianMixtures(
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

        Require.That(baseCostsQ8.Length == _firstComponents[^1], "number of Gaussians");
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

    public int FirstComponentOf(int state) => _firstComponents[state];

    /// <summary>A copy whose means are its own, to be moved within their limit.</summary>
    public GaussianMixtures Clone() => new(Bits, Dimensions, ComponentCounts, BaseCostsQ8, [.. Means], PrecisionsQ15);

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

    /// <summary>
    /// Four Gaussians at a time, which share their loads of the features and their sums across lanes.
    /// </summary>
    internal void ScoreVector(int first, ReadOnlySpan<short> features, Span<int> costsQ8)
    {
        ReadOnlySpan<short> means = Means;
        ReadOnlySpan<short> precisionsQ15 = PrecisionsQ15;
        nint width = features.Length;
        nint twoWidths = 2 * width, threeWidths = 3 * width;
        for (; costsQ8.Length >= Simd.IntLanes; costsQ8 = costsQ8[Simd.IntLanes..], first += Simd.IntLanes)
        {
            Vector128<int> a = default, b = default, c = default, d = default;
            for (nint i = 0, at = first * width; i < width; i += Simd.ShortLanes, at += Simd.ShortLanes)
            {
                Vector128<short> x = Simd.Load(features, i);
                a = AddSquaresQ13(a, x, means, precisionsQ15, at);
                b = AddSquaresQ13(b, x, means, precisionsQ15, at + width);
                c = AddSquaresQ13(c, x, means, precisionsQ15, at + twoWidths);
                d = AddSquaresQ13(d, x, means, precisionsQ15, at + threeWidths);
            }

            Simd.Store(Simd.Load<int>(_wideBaseCostsQ8, first) + (Simd.SumEach(a, b, c, d) >> 5), costsQ8, 0);
        }

        for (int component = 0; component < costsQ8.Length; component++)
        {
            Vector128<int> sums = default;
            for (int i = 0; i < width; i += Simd.ShortLanes)
            {
                sums =
                    AddSquaresQ13(sums, Simd.Load(features, i), means, precisionsQ15, (first + component) * width + i);
            }

            costsQ8[component] = BaseCostsQ8[first + component] + (Vector128.Sum(sums) >> 5);
        }
    }

    internal void ScoreScalar(int first, ReadOnlySpan<short> features, Span<int> costsQ8)
    {
        int at = first * features.Length;
        for (int component = 0; component < costsQ8.Length; component++)
        {
            // z² in Q12 is z²/2 in Q13.
            int sumQ13 = 0;
            for (int i = 0; i < features.Length; i++, at++)
            {
                int zQ6 = Fixed.MultiplyQ15(features[i] - Means[at], PrecisionsQ15[at]);
                sumQ13 += zQ6 * zQ6;
            }

            costsQ8[component] = BaseCostsQ8[first + component] + (sumQ13 >> 5);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> AddSquaresQ13(
        Vector128<int> sums, Vector128<short> x, ReadOnlySpan<short> means, ReadOnlySpan<short> precisionsQ15, nint at)
    {
        Vector128<short> zQ6 = Simd.MultiplyQ15(x - Simd.Load(means, at), Simd.Load(precisionsQ15, at));
        return Simd.AddProducts(sums, zQ6, zQ6);
    }
}
