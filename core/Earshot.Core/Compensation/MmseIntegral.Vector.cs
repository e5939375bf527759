using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Arithmetic;
using Earshot.Frontend;
using Lanes = System.Runtime.Intrinsics.Vector128<short>;

namespace Earshot.Compensation;

// The scalar form, line for line, with one band in each lane.
internal sealed partial class MmseIntegral
{
    internal int IntegrateVector(
        ReadOnlySpan<short> bandsQ8, BandGaussian speech, BandGaussian noise, Span<short> attenuationsQ8)
    {
        Vector128<int> totalsQ6 = Vector128<int>.Zero;
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Lanes yQ8 = Simd.Load(bandsQ8, band);
            Sums sums = Merge(
                Half(yQ8, band, louder: speech, quieter: noise, speechIsLouder: true),
                Half(yQ8, band, louder: noise, quieter: speech, speechIsLouder: false));
            Simd.Store(sums.AttenuationQ8, attenuationsQ8, band);
            totalsQ6 = Simd.AddProducts(totalsQ6, sums.CostQ6, Lanes.One);
        }

        return Vector128.Sum(totalsQ6) << 2;
    }

    private Sums Half(Lanes yQ8, int band, BandGaussian louder, BandGaussian quieter, bool speechIsLouder)
    {
        Lanes depthQ8 = yQ8 - Simd.Load<short>(quieter.MeanQ8, band) - All(Fixed.Ln2Q8);
        Lanes reachQ8 = Simd.Load<short>(quieter.DeviationQ8, band) * Reach;
        Lanes lowQ8 = GapAt(Vector128.Max(depthQ8 - reachQ8, Lanes.Zero));
        Lanes widthQ8 = GapAt(Vector128.Max(depthQ8, Lanes.Zero) + reachQ8) - lowQ8;
        Lanes stepQ8 = widthQ8 >> PointBits;

        Sums sums = default;
        Lanes tQ8 = lowQ8 + (stepQ8 >> 1);
        for (int point = 0; point < PointsPerHalf; point++, tQ8 += stepQ8)
        {
            Lanes liftQ8 = math.LogAddQ8.At(tQ8);
            Lanes costQ6 = CostQ6(yQ8 - liftQ8, louder, band) + CostQ6(yQ8 - liftQ8 - tQ8, quieter, band);
            var terms = new Sums(costQ6, speechIsLouder ? liftQ8 : liftQ8 + tQ8);
            sums = point == 0 ? terms : Merge(sums, terms);
        }

        Lanes spanQ8 = Simd.MultiplyQ15(widthQ8 << 2, Simd.Load<short>(quieter.InverseDeviationQ13, band));
        Lanes stepCostQ6 = gridCostQ7.At(Vector128.Max(spanQ8 - All(Reach * Fixed.OneQ8), Lanes.Zero)) >> 1;
        return sums with { CostQ6 = sums.CostQ6 + stepCostQ6 + Simd.Load<short>(louder.LogDeviationQ6, band) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes GapAt(Lanes depthQ8) => depthQ8 + All(Fixed.Ln2Q8) - math.LogSubtractQ8.At(depthQ8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes CostQ6(Lanes valueQ8, BandGaussian gaussian, int band)
    {
        Lanes offsetQ8 = valueQ8 - Simd.Load<short>(gaussian.MeanQ8, band);
        Lanes zQ6 = Simd.MultiplyQ15(offsetQ8, Simd.Load<short>(gaussian.InverseDeviationQ13, band));
        Lanes zQ10 = Vector128.Min(Vector128.Abs(zQ6), All(LargestZQ6)) << 4;
        return Simd.MultiplyQ15(zQ10, zQ10);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums Merge(Sums first, Sums second)
    {
        Lanes swap = Vector128.GreaterThan(first.CostQ6, second.CostQ6);
        Lanes heavyQ8 = Vector128.ConditionalSelect(swap, second.AttenuationQ8, first.AttenuationQ8);
        Lanes lightQ8 = Vector128.ConditionalSelect(swap, first.AttenuationQ8, second.AttenuationQ8);
        Lanes gapQ8 = Vector128.Min(Vector128.Abs(first.CostQ6 - second.CostQ6), All(LargestGapQ6)) << 2;
        Lanes pullQ8 = Simd.MultiplyQ15(lightQ8 - heavyQ8, math.ShareQ8.At(gapQ8) << 7);
        Lanes gainQ6 = (math.LogAddQ8.At(gapQ8) + All(2)) >> 2;
        return new Sums(Vector128.Min(first.CostQ6, second.CostQ6) - gainQ6, heavyQ8 + pullQ8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes All(short value) => Vector128.Create(value);

    private readonly record struct Sums(Lanes CostQ6, Lanes AttenuationQ8);
}
