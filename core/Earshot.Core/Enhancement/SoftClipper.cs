using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// The memoryless nonlinearity of an amplifier and its loudspeaker: straight, then a parabolic knee, then flat. A wide
/// knee is gentle compression, and a narrow one hard clipping.
/// </summary>
internal sealed class SoftClipper
{
    /// <summary>The derivatives are given over 2^this, so that they fit 16 bits.</summary>
    public const int DerivativeShift = 1;

    /// <summary>At this many times the peak the curve is as good as straight, and can still be felt bending.</summary>
    private const int HighestCeilingPeaks = 64;

    private const int LowestCeiling = 256, FirstCeiling = 8 * Fixed.OneQ15;

    /// <summary>A sharper knee would hold too few samples to be measured.</summary>
    private const int NarrowestKneeQ15 = Fixed.OneQ15 / 32;

    /// <summary>The knee starts no higher than this share of the peak, or no sample would show where it is.</summary>
    private const int LatestKneeQ15 = Fixed.OneQ15 * 3 / 5;

    /// <summary>The peak loses 2^−this at each step, which halves it in 11 s of sound.</summary>
    private const int PeakDecayBits = 7;

    private int _peak;

    /// <summary>The level at which it is flat.</summary>
    public int Ceiling { get; private set; } = FirstCeiling;

    /// <summary>The knee reaches this share of the ceiling to either side of it.</summary>
    public int KneeQ15 { get; private set; } = Fixed.OneQ15;

    public void Reset() => (Ceiling, KneeQ15, _peak) = (FirstCeiling, Fixed.OneQ15, 0);

    /// <summary>Moves the ceiling by a share of itself, and widens the knee.</summary>
    public void Adjust(int riseQ15, int wideningQ15)
    {
        int highest = Math.Max(HighestCeilingPeaks * _peak, LowestCeiling);
        Ceiling = Math.Clamp(Ceiling + Fixed.MultiplyQ15(Ceiling, riseQ15), LowestCeiling, highest);
        int narrowestQ15 = Math.Max(Fixed.OneQ15 - LatestKneeQ15 * _peak / Ceiling, NarrowestKneeQ15);
        KneeQ15 = Math.Clamp(KneeQ15 + wideningQ15, narrowestQ15, Fixed.OneQ15);
        _peak -= _peak >> PeakDecayBits;
    }

    /// <summary>Bends the samples in place.</summary>
    public void Apply(Span<short> samples)
    {
        Vector128<short> starts = KneeStarts(), peaks = default;
        for (nint i = 0; i < samples.Length; i += Simd.ShortLanes)
        {
            Vector128<short> own = Simd.Load<short>(samples, i), sizes = SizesOf(own);
            Vector128<short> progressQ15 = ProgressQ15(sizes - starts, out Vector128<short> inKnee);
            Vector128<short> bent = Vector128.Min(sizes, starts) + inKnee - Simd.MultiplyQ15(inKnee, progressQ15 >> 1);
            Simd.Store(WithSignsOf(own, bent), samples, i);
            peaks = Vector128.Max(peaks, sizes);
        }

        _peak = Math.Max(_peak, Simd.Highest(peaks));
    }

    /// <summary>The derivatives of what <see cref="Apply"/> gives, by the ceiling's log and by the knee.</summary>
    public void Differentiate(ReadOnlySpan<short> samples, Span<short> byCeiling, Span<short> byKnee)
    {
        Vector128<short> starts = KneeStarts(), kneeQ15 = Simd.All(Math.Min(KneeQ15, short.MaxValue));
        Vector128<int> ceiling = Vector128.Create(Ceiling >> DerivativeShift);
        for (nint i = 0; i < samples.Length; i += Simd.ShortLanes)
        {
            Vector128<short> own = Simd.Load(samples, i), progressQ15 = ProgressQ15(SizesOf(own) - starts, out _);
            (Vector128<int> lowerQ15, Vector128<int> upperQ15) = Vector128.Widen(progressQ15);
            Vector128<short> rises = Simd.Narrow(Simd.ScaleQ15(ceiling, lowerQ15), Simd.ScaleQ15(ceiling, upperQ15));
            Vector128<short> sags = Simd.MultiplyQ15(rises, Simd.All(short.MaxValue) - progressQ15);
            Simd.Store(WithSignsOf(own, rises - Simd.MultiplyQ15(sags, kneeQ15)), byCeiling, i);
            Simd.Store(WithSignsOf(own, -sags), byKnee, i);
        }
    }

    private static Vector128<short> SizesOf(Vector128<short> samples) =>
        Vector128.Abs(Vector128.Max(samples, Simd.All(-short.MaxValue)));

    private static Vector128<short> WithSignsOf(Vector128<short> samples, Vector128<short> values) =>
        (values ^ (samples >> 15)) - (samples >> 15);

    private Vector128<short> KneeStarts() => Simd.All(Ceiling - Fixed.MultiplyQ15(Ceiling, KneeQ15));

    /// <summary>The share of the knee that lies under each sample.</summary>
    private Vector128<short> ProgressQ15(Vector128<short> pastStart, out Vector128<short> inKnee)
    {
        int width = 2 * Fixed.MultiplyQ15(Ceiling, KneeQ15);
        inKnee = Vector128.Clamp(pastStart, default, Simd.All(Math.Min(width, short.MaxValue)));
        (Vector128<int> lower, Vector128<int> upper) = Vector128.Widen(inKnee);
        int reciprocalQ30 = (1 << 30) / width;
        return Simd.Narrow(lower * reciprocalQ30 >> 15, upper * reciprocalQ30 >> 15);
    }
}
