using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Compensation;

/// <summary>
/// p(y | k) and E[y − x | y, k] for one component of the prior (Jiang, eq. 10 and 15), by the midpoint rule over
/// t = |x − n|. The louder source is then y − softplus(−t), and the quieter one is t below it. The integrand can peak
/// once with the speech louder and once with the noise louder, so each half gets its own four points, spread over
/// three deviations either side of the quieter source's mean. See docs/method.md.
/// </summary>
/// <remarks>This file has the scalar form; MmseIntegral.Vector.cs does the same to eight bands at once.</remarks>
internal sealed partial class MmseIntegral(LogMath math, Curve gridCostQ7)
{
    /// <summary>The grid reaches this many deviations from the mean, so it is at least this many wide.</summary>
    public const int Reach = 3;

    /// <summary>Each half has four points.</summary>
    private const int PointBits = 2;

    /// <summary>Twenty deviations cost 200 nats, and two such costs fit 16 bits in Q6.</summary>
    private const int LargestZQ6 = 20 << 6;

    /// <summary>For each chosen component, writes −ln p(y | k), up to a constant, and E[y − x | y, k].</summary>
    public void Integrate(
        ReadOnlySpan<short> bandsQ8,
        BandGaussian[] components,
        ReadOnlySpan<int> chosen,
        BandGaussian noise,
        Span<int> costsQ8,
        BandMatrix attenuationsQ8)
    {
        if (Simd.IsSupported)
        {
            IntegrateVector(bandsQ8[..Frames.BandStride], components, chosen, noise, costsQ8, attenuationsQ8);
            return;
        }

        for (int rank = 0; rank < chosen.Length; rank++)
        {
            costsQ8[rank] = IntegrateScalar(bandsQ8, components[chosen[rank]], noise, attenuationsQ8[rank]);
        }
    }

    /// <summary>The same for one component, and Var[x | y, k] too if there is room for it.</summary>
    public int IntegrateScalar(
        ReadOnlySpan<short> bandsQ8,
        BandGaussian speech,
        BandGaussian noise,
        Span<short> attenuationsQ8,
        Span<short> variancesQ8 = default)
    {
        int totalQ6 = 0;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            Sum sum = Merge(
                Half(bandsQ8[band], band, louder: speech, quieter: noise, speechIsLouder: true),
                Half(bandsQ8[band], band, louder: noise, quieter: speech, speechIsLouder: false));
            attenuationsQ8[band] = sum.AttenuationQ8;
            totalQ6 += sum.CostQ6;
            if (!variancesQ8.IsEmpty)
            {
                variancesQ8[band] = short.CreateSaturating(sum.VarianceQ8);
            }
        }

        return totalQ6 << 2;
    }

    private Sum Half(int yQ8, int band, BandGaussian louder, BandGaussian quieter, bool speechIsLouder)
    {
        int depthQ8 = yQ8 - quieter.MeanQ8(band) - Fixed.Ln2Q8;
        int reachQ8 = Reach * quieter.DeviationQ8(band);
        int lowQ8 = GapAt(Math.Max(depthQ8 - reachQ8, 0));
        int widthQ8 = GapAt(Math.Max(depthQ8, 0) + reachQ8) - lowQ8;
        int stepQ8 = widthQ8 >> PointBits;

        Sum Point(int point)
        {
            int tQ8 = lowQ8 + (stepQ8 >> 1) + point * stepQ8;
            int liftQ8 = math.LogAddQ8.At(tQ8);
            int costQ6 = CostQ6(yQ8 - liftQ8, louder, band) + CostQ6(yQ8 - liftQ8 - tQ8, quieter, band);
            return new Sum((short)costQ6, (short)(speechIsLouder ? liftQ8 : liftQ8 + tQ8));
        }

        Sum sum = Merge(Merge(Point(0), Point(1)), Merge(Point(2), Point(3)));

        // Measured in the quieter source's deviations, the step cancels that source's normalising constant.
        int spanQ8 = Fixed.MultiplyQ15((short)(widthQ8 << 2), quieter.InverseDeviationQ13(band));
        int stepCostQ6 = gridCostQ7.At(Math.Max(spanQ8 - Reach * Fixed.OneQ8, 0)) >> 1;
        return sum with { CostQ6 = (short)(sum.CostQ6 + stepCostQ6 + louder.LogDeviationQ6(band)) };
    }

    /// <summary>The t at which the quieter source lies <paramref name="depthQ8"/> + ln 2 below y.</summary>
    private int GapAt(int depthQ8) => depthQ8 + Fixed.Ln2Q8 - math.LogSubtractQ8.At(depthQ8);

    /// <summary>z² / 2.</summary>
    private static int CostQ6(int valueQ8, BandGaussian gaussian, int band)
    {
        int zQ6 = Fixed.MultiplyQ15(valueQ8 - gaussian.MeanQ8(band), gaussian.InverseDeviationQ13(band));
        int zQ10 = Math.Min(Math.Abs(zQ6), LargestZQ6) << 4;
        return Fixed.MultiplyQ15(zQ10, zQ10);
    }

    /// <summary>Adds two weights in the log domain and averages their values, with no division.</summary>
    private Sum Merge(Sum first, Sum second)
    {
        (Sum heavy, Sum light) = first.CostQ6 > second.CostQ6 ? (second, first) : (first, second);
        int gapQ8 = Math.Min(light.CostQ6 - heavy.CostQ6, Curve.LastInputQ8 >> 2) << 2;
        int shareQ15 = math.ShareQ8.At(gapQ8) << 7;
        int spreadQ8 = light.AttenuationQ8 - heavy.AttenuationQ8;
        int pullQ8 = Fixed.MultiplyQ15(spreadQ8, shareQ15);
        int gainQ6 = Fixed.RoundShift(math.LogAddQ8.At(gapQ8), 2);
        int varianceQ8 = heavy.VarianceQ8 + Fixed.MultiplyQ15(light.VarianceQ8 - heavy.VarianceQ8, shareQ15)
            + Fixed.RoundShift(pullQ8 * (spreadQ8 - pullQ8), 8);
        return new Sum((short)(heavy.CostQ6 - gainQ6), (short)(heavy.AttenuationQ8 + pullQ8), varianceQ8);
    }

    /// <summary>Some points of the grid: −ln of their total weight, and the mean and variance of y − x.</summary>
    private readonly record struct Sum(short CostQ6, short AttenuationQ8, int VarianceQ8 = 0);
}
