using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// Smoothing of a forward and a backward noise estimate. While a word hides noise that changes, the one lags as much as
/// the other leads.
/// </summary>
internal static class TwoPassSmoother
{
    /// <summary>Estimates that differ by more than twice this have speech in the higher.</summary>
    internal const int LargestLagQ8 = Fixed.OneQ8 * 3 / 2;

    /// <summary>Moves the forward estimate to half way between the two.</summary>
    public static void Smooth(Span<short> forwardQ8, ReadOnlySpan<short> backwardQ8)
    {
        forwardQ8 = forwardQ8[..Frames.BandStride];
        backwardQ8 = backwardQ8[..Frames.BandStride];
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> oneQ8 = Simd.Load<short>(forwardQ8, band), otherQ8 = Simd.Load(backwardQ8, band);
            Vector128<short> lagsQ8 = Vector128.Min(Vector128.Abs(oneQ8 - otherQ8) >> 1, Simd.All(LargestLagQ8));
            Simd.Store((Vector128.Min(oneQ8, otherQ8) + lagsQ8) & BandLanes.Mask(band), forwardQ8, band);
        }
    }
}
