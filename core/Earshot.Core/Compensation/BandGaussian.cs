using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Compensation;

/// <summary>A diagonal Gaussian over the log-mel bands. The padding holds a standard one.</summary>
internal sealed class BandGaussian
{
    public const int LowestDeviationQ8 = Reciprocal.LowestQ8;

    /// <summary>Keeps the width of a grid within 16 bits in Q10.</summary>
    public const int HighestDeviationQ8 = 4 * Fixed.OneQ8;

    private InlineArray4<GaussianLanes> _lanes;

    public BandGaussian()
    {
        foreach (ref GaussianLanes lanes in _lanes)
        {
            lanes.DeviationQ8 = Simd.All(Fixed.OneQ8);
            lanes.InverseDeviationQ13 = Simd.All(1 << 13);
        }
    }

    public int MeanQ8(int band) => Load(band).MeanQ8[band % Simd.ShortLanes];

    public int DeviationQ8(int band) => Load(band).DeviationQ8[band % Simd.ShortLanes];

    public int InverseDeviationQ13(int band) => Load(band).InverseDeviationQ13[band % Simd.ShortLanes];

    public int LogDeviationQ6(int band) => Load(band).LogDeviationQ6[band % Simd.ShortLanes];

    /// <summary>The eight bands among which one lies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly GaussianLanes Load(int band) => ref _lanes[band >> 3];

    /// <summary>Both spans are padded to whole vectors.</summary>
    public void Set(ReadOnlySpan<short> meanQ8, ReadOnlySpan<short> deviationQ8, LogMath math)
    {
        meanQ8 = meanQ8[..Frames.BandStride];
        deviationQ8 = deviationQ8[..Frames.BandStride];
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            ref GaussianLanes lanes = ref _lanes[band >> 3];
            lanes.MeanQ8 = Simd.Load(meanQ8, band) & BandLanes.Mask(band);
            Vector128<short> limitedQ8 = Vector128.Clamp(
                Simd.Load(deviationQ8, band), Simd.All(LowestDeviationQ8), Simd.All(HighestDeviationQ8));
            lanes.DeviationQ8 = Simd.Select(BandLanes.Mask(band), limitedQ8, Simd.All(Fixed.OneQ8));
            lanes.InverseDeviationQ13 = Reciprocal.OfQ13(lanes.DeviationQ8);
            lanes.LogDeviationQ6 = Simd.RoundShift(math.SmallLogQ8(lanes.DeviationQ8), 2);
        }
    }
}
