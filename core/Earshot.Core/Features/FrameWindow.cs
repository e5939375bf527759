using System.Numerics;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>
/// A block exponent: a a frame has been multiplied by 2^<paramref name="FractionBits"/> / exp <paramref name="CutQ8"/>.
/// </summary>
internal readonly record struct FrameScale(int FractionBits, int CutQ8);

/// <summary>
/// The steps before the FFT: DC removal, pre-emphasis, windowing, and scaling to the energy that fills the FFT's 16
/// bits, so that quiet input loses nothing. Even and odd samples are kept apart.
/// </summary>
internal sealed class FrameWindow
{
    private const int PreEmphasisQ15 = 31785;
    private const int PairCount = Frames.Length / 2;

    /// <summary>The energy is summed without these low bits, so that 400 squares fit 2³¹.</summary>
    private const int CoarseBits = 4;

    /// <summary>ln(15800 / 2⁴). The missing bits hide 2% at most, so the norm stays under the FFT's limit.</summary>
    private const int LogCoarseNormQ8 = 1765;

    /// <summary>The weights of the sample before and of the sample itself: even samples first, then odd.</summary>
    private readonly short[] _pairsQ15 = new short[2 * Frames.Length];

    public FrameWindow(short[] weightsQ15)
    {
        Require.Table(weightsQ15, Frames.Length, 0, short.MaxValue, "window");
        WeightsQ15 = weightsQ15;
        for (int i = 0; i < Frames.Length; i++)
        {
            int at = i % 2 * Frames.Length + (i & -2);
            _pairsQ15[at] = (short)-Fixed.MultiplyQ15(weightsQ15[i], PreEmphasisQ15);
            _pairsQ15[at + 1] = weightsQ15[i];
        }
    }

    public short[] WeightsQ15 { get; }

    /// <param name="frame">A <see cref="Framer.Frame"/>.</param>
    /// <param name="offset">Its <see cref="SampleRange.Offset"/>.</param>
    /// <param name="wide">Room for <see cref="Frames.Length"/> values.</param>
    /// <param name="points">Gets the input of <see cref="RealFft"/>.</param>
    public FrameScale Apply(ReadOnlySpan<short> frame, int offset, LogMath math, Span<int> wide, Span<short> points)
    {
        frame = frame[..Framer.SpanLength];
        wide = wide[..Frames.Length];
        points = points[..RealFft.ArrayLength];
        return Simd.IsSupported
            ? ApplyVector(frame, offset, math, wide, points)
            : ApplyScalar(frame, offset, math, wide, points);
    }

    internal FrameScale ApplyVector(
        ReadOnlySpan<short> frame, int offset, LogMath math, Span<int> wideQ15, Span<short> points)
    {
        int shift = ShiftFor(Weigh(frame, offset, wideQ15));
        Vector128<int> energies = default;
        for (nint i = 0; i < PairCount; i += Simd.ShortLanes)
        {
            ReadOnlySpan<int> ownQ15 = wideQ15.From(i);
            Vector128<short> even = Simd.Narrow(
                Simd.Load(ownQ15, 0) >> shift, Simd.Load(ownQ15, Simd.IntLanes) >> shift);
            Vector128<short> odd = Simd.Narrow(
                Simd.Load(ownQ15, PairCount) >> shift, Simd.Load(ownQ15, PairCount + Simd.IntLanes) >> shift);
            Simd.Store(even, points.From(i), 0);
            Simd.Store(odd, points.From(i), RealFft.Imaginary);
            energies = Simd.AddSquares(Simd.AddSquares(energies, even >> CoarseBits), odd >> CoarseBits);
        }

        int cutQ8 = CutQ8(Vector128.Sum(energies), math);
        Vector128<short> gainQ15 = Simd.All(GainQ15(cutQ8, math));
        for (nint i = 0; i < PairCount; i += Simd.ShortLanes)
        {
            Span<short> own = points.From(i);
            Simd.Store(Simd.MultiplyQ15(Simd.Load<short>(own, 0), gainQ15), own, 0);
            Simd.Store(Simd.MultiplyQ15(Simd.Load<short>(own, RealFft.Imaginary), gainQ15), own, RealFft.Imaginary);
        }

        Pad(points);
        return new FrameScale(15 - shift, cutQ8);
    }

    internal FrameScale ApplyScalar(
        ReadOnlySpan<short> frame, int offset, LogMath math, Span<int> wideQ15, Span<short> points)
    {
        int magnitudes = 0;
        for (int i = 0; i < Frames.Length; i++)
        {
            int at = i % 2 * Frames.Length + (i & -2);
            wideQ15[i] = (frame[i] - offset) * _pairsQ15[at] + (frame[i + 1] - offset) * _pairsQ15[at + 1];
            magnitudes |= Math.Abs(wideQ15[i]);
        }

        (int shift, int energy) = (ShiftFor(magnitudes), 0);
        foreach (int valueQ15 in wideQ15)
        {
            energy += (valueQ15 >> shift >> CoarseBits) * (valueQ15 >> shift >> CoarseBits);
        }

        int cutQ8 = CutQ8(energy, math);
        for (int i = 0; i < Frames.Length; i++)
        {
            points[i % 2 * RealFft.Imaginary + i / 2] =
                (short)Fixed.MultiplyQ15(wideQ15[i] >> shift, GainQ15(cutQ8, math));
        }

        Pad(points);
        return new FrameScale(15 - shift, cutQ8);
    }

    private static int ShiftFor(int magnitudes) => Math.Max(BitOperations.Log2((uint)magnitudes) - 14, 0);

    private static int CutQ8(int energy, LogMath math) =>
        Math.Max(math.LogQ8((ulong)energy, 0) / 2 - LogCoarseNormQ8, 1);

    private static int GainQ15(int cutQ8, LogMath math) => Math.Min(math.NegativeExpQ15(cutQ8), short.MaxValue);

    private static void Pad(Span<short> points)
    {
        points[PairCount..RealFft.Imaginary].Clear();
        points[(RealFft.Imaginary + PairCount)..RealFft.ArrayLength].Clear();
    }

    /// <summary>Pre-emphasis and the window in one exact step. Returns the bits of all the magnitudes.</summary>
    private int Weigh(ReadOnlySpan<short> frame, int offset, Span<int> wideQ15)
    {
        ReadOnlySpan<short> pairsQ15 = _pairsQ15;
        Vector128<short> offsets = Simd.All(offset);
        Vector128<int> magnitudes = default;
        for (nint i = 0; i < PairCount; i += Simd.IntLanes)
        {
            ReadOnlySpan<short> samples = frame.From(2 * i), ownQ15 = pairsQ15.From(2 * i);
            Vector128<int> evenQ15 = Simd.MultiplyPairs(Simd.Load(samples, 0) - offsets, Simd.Load(ownQ15, 0));
            Vector128<int> oddQ15 =
                Simd.MultiplyPairs(Simd.Load(samples, 1) - offsets, Simd.Load(ownQ15, Frames.Length));
            Simd.Store(evenQ15, wideQ15.From(i), 0);
            Simd.Store(oddQ15, wideQ15.From(i), PairCount);
            magnitudes |= Vector128.Abs(evenQ15) | Vector128.Abs(oddQ15);
        }

        return magnitudes[0] | magnitudes[1] | magnitudes[2] | magnitudes[3];
    }
}
