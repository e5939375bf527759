using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Lanes = System.Runtime.Intrinsics.Vector128<short>;

namespace Earshot.Compensation;

// The scalar form, with one band in each lane. Where the speech is louder, the grid hangs on the noise alone, so all
// that does not touch the component is worked out once for a frame: Jiang's caching.
internal sealed partial class MmseIntegral
{
    /// <summary>The one band left over from whole vectors. There, each lane takes a component instead.</summary>
    private const int LastBand = Frames.BandCount - 1;

    private void IntegrateVector(
        ReadOnlySpan<short> bandsQ8,
        BandGaussian[] components,
        ReadOnlySpan<int> chosen,
        BandGaussian noise,
        Span<int> costsQ8,
        BandMatrix attenuationsQ8)
    {
        costsQ8[..chosen.Length].Clear();
        for (int band = 0; band < LastBand; band += Simd.ShortLanes)
        {
            Prepare(Simd.Load(bandsQ8, band), noise.Load(band), out SharedPart shared);
            for (int rank = 0; rank < chosen.Length; rank++)
            {
                IntegrateLanes(shared, components[chosen[rank]].Load(band), out Sums sums);
                Simd.Store(sums.AttenuationQ8, attenuationsQ8[rank], band);
                costsQ8[rank] += Simd.Sum(sums.CostQ6) << 2;
            }
        }

        Prepare(Simd.All(bandsQ8[LastBand]), noise.Load(LastBand).FirstInAll(), out SharedPart last);
        for (int first = 0; first < chosen.Length; first += Simd.ShortLanes)
        {
            int count = Math.Min(chosen.Length - first, Simd.ShortLanes);
            GaussianLanes speech = default;
            for (int lane = count - 1; lane >= 0; lane--)
            {
                speech.PushFirstOf(components[chosen[first + lane]].Load(LastBand));
            }

            IntegrateLanes(last, speech, out Sums sums);
            for (int lane = 0; lane < count; lane++)
            {
                attenuationsQ8[first + lane][LastBand] = sums.AttenuationQ8[lane];
                costsQ8[first + lane] += sums.CostQ6[lane] << 2;
            }
        }
    }

    private void Prepare(Lanes yQ8, in GaussianLanes noise, out SharedPart shared)
    {
        (shared.BandsQ8, shared.Noise) = (yQ8, noise);
        (Lanes tQ8, Lanes stepQ8, shared.StepCostQ6) = GridOf(yQ8, noise);
        shared.First = SharedPoint(yQ8, tQ8, noise);
        shared.Second = SharedPoint(yQ8, tQ8 += stepQ8, noise);
        shared.Third = SharedPoint(yQ8, tQ8 += stepQ8, noise);
        shared.Fourth = SharedPoint(yQ8, tQ8 + stepQ8, noise);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums SharedPoint(Lanes yQ8, Lanes tQ8, in GaussianLanes noise)
    {
        Lanes liftQ8 = math.LogAddQ8.At(tQ8);
        return new Sums(CostQ6(yQ8 - liftQ8 - tQ8, noise), liftQ8);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void IntegrateLanes(in SharedPart shared, in GaussianLanes speech, out Sums sums)
    {
        Sums noiseLouder = NoiseLouder(shared, speech);
        sums = Merge(SpeechLouder(shared, speech), noiseLouder);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes CostQ6(Lanes valueQ8, in GaussianLanes gaussian)
    {
        Lanes zQ6 = Simd.MultiplyQ15(valueQ8 - gaussian.MeanQ8, gaussian.InverseDeviationQ13);
        Lanes zQ10 = Vector128.Min(Vector128.Abs(zQ6), Simd.All(LargestZQ6)) << 4;
        return Simd.MultiplyQ15(zQ10, zQ10);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Sums SpeechPoint(in SharedPart shared, in Sums point, in GaussianLanes speech) =>
        new(point.CostQ6 + CostQ6(shared.BandsQ8 - point.AttenuationQ8, speech), point.AttenuationQ8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums SpeechLouder(in SharedPart shared, in GaussianLanes speech)
    {
        Sums sums = Merge(
            Merge(SpeechPoint(shared, shared.First, speech), SpeechPoint(shared, shared.Second, speech)),
            Merge(SpeechPoint(shared, shared.Third, speech), SpeechPoint(shared, shared.Fourth, speech)));
        return new Sums(sums.CostQ6 + shared.StepCostQ6 + speech.LogDeviationQ6, sums.AttenuationQ8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums NoisePoint(in SharedPart shared, Lanes tQ8, in GaussianLanes speech)
    {
        Lanes liftQ8 = math.LogAddQ8.At(tQ8);
        Lanes noiseQ8 = shared.BandsQ8 - liftQ8;
        return new Sums(CostQ6(noiseQ8, shared.Noise) + CostQ6(noiseQ8 - tQ8, speech), liftQ8 + tQ8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums NoiseLouder(in SharedPart shared, in GaussianLanes speech)
    {
        (Lanes tQ8, Lanes stepQ8, Lanes stepCostQ6) = GridOf(shared.BandsQ8, speech);
        Lanes laterQ8 = tQ8 + stepQ8 + stepQ8;
        Sums sums = Merge(
            Merge(NoisePoint(shared, tQ8, speech), NoisePoint(shared, tQ8 + stepQ8, speech)),
            Merge(NoisePoint(shared, laterQ8, speech), NoisePoint(shared, laterQ8 + stepQ8, speech)));
        return new Sums(sums.CostQ6 + stepCostQ6 + shared.Noise.LogDeviationQ6, sums.AttenuationQ8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes FirstQ8, Lanes StepQ8, Lanes StepCostQ6) GridOf(Lanes yQ8, in GaussianLanes quieter)
    {
        Lanes depthQ8 = yQ8 - quieter.MeanQ8 - Simd.All(Fixed.Ln2Q8);
        Lanes reachQ8 = quieter.DeviationQ8 * Simd.All(Reach);
        Lanes lowQ8 = GapAt(Vector128.Max(depthQ8 - reachQ8, Lanes.Zero));
        Lanes widthQ8 = GapAt(Vector128.Max(depthQ8, Lanes.Zero) + reachQ8) - lowQ8;
        Lanes stepQ8 = widthQ8 >> PointBits;
        Lanes spanQ8 = Simd.MultiplyQ15(widthQ8 << 2, quieter.InverseDeviationQ13);
        Lanes stepCostQ6 = gridCostQ7.At(Vector128.Max(spanQ8 - Simd.All(Reach * Fixed.OneQ8), Lanes.Zero)) >> 1;
        return (lowQ8 + (stepQ8 >> 1), stepQ8, stepCostQ6);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes GapAt(Lanes depthQ8) => depthQ8 + Simd.All(Fixed.Ln2Q8) - math.LogSubtractQ8.At(depthQ8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums Merge(Sums first, Sums second)
    {
        Lanes swap = Vector128.GreaterThan(first.CostQ6, second.CostQ6) & (first.AttenuationQ8 ^ second.AttenuationQ8);
        Lanes heavyQ8 = first.AttenuationQ8 ^ swap, lightQ8 = second.AttenuationQ8 ^ swap;
        var gap = Curve.Place.OfQ6(Vector128.Abs(first.CostQ6 - second.CostQ6));
        Lanes pullQ8 = Simd.MultiplyQ15(lightQ8 - heavyQ8, math.ShareQ8.At(gap) << 7);
        Lanes gainQ6 = Simd.RoundShift(math.LogAddQ8.At(gap), 2);
        return new Sums(Vector128.Min(first.CostQ6, second.CostQ6) - gainQ6, heavyQ8 + pullQ8);
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Sums(Lanes costQ6, Lanes attenuationQ8)
    {
        public readonly Lanes CostQ6 = costQ6;
        public readonly Lanes AttenuationQ8 = attenuationQ8;
    }

    /// <summary>Eight bands of a frame, and their points with the speech louder, at the noise's cost alone.</summary>
    private struct SharedPart
    {
        public Lanes BandsQ8;
        public GaussianLanes Noise;
        public Lanes StepCostQ6;
        public Sums First, Second, Third, Fourth;
    }
}
