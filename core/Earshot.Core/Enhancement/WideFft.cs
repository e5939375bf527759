using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// The 512-point FFT of real samples and its inverse, in 32 bits: the rounding of the front end's 16 would be heard
/// under a loud echo. Even and odd samples enter four radix-4 Stockham passes as the two parts of 256 complex values.
/// </summary>
internal sealed class WideFft
{
    public const int Size = 2 * Blocks.Length;

    private const int Points = Size / 2;
    private const int Quarter = Points / 4;
    private const int TwiddleBits = 30;

    /// <summary>The cosine and the sine of one step of 512.</summary>
    private const long StepCosQ30 = 1073660973, StepSinQ30 = 13176464;

    private static readonly Twiddles Unscaled = new(0), Quartered = new(2);

    private readonly int[] _first = new int[Spectrum.Length];
    private readonly int[] _second = new int[Spectrum.Length];

    /// <summary>The unscaled transform. The bins must come out within ±2²⁹.</summary>
    public void Forward(ReadOnlySpan<int> samples, Span<int> spectrum)
    {
        samples = samples[..Size];
        Span<int> packed = _first;
        for (nint i = 0; i < Points; i += Simd.IntLanes)
        {
            (Vector128<int> low, Vector128<int> high) =
                Simd.Zip(Simd.Load(samples, 2 * i), Simd.Load(samples, 2 * i + Simd.IntLanes));
            (Vector128<int> even, Vector128<int> odd) = Simd.Zip(low, high);
            new ComplexLanes(even, odd).Store(packed, i);
        }

        Transform(Unscaled, lastShift: 0);
        (packed[Points], packed[Spectrum.Imaginary + Points]) = (packed[0], packed[Spectrum.Imaginary]);
        Split(packed, spectrum[..Spectrum.Length], shift: 1);
    }

    /// <summary>Undoes <see cref="Forward"/>. The parts must lie within ±2²⁸.</summary>
    public void Inverse(ReadOnlySpan<int> spectrum, Span<int> samples)
    {
        // It is the conjugate of the forward transform of the conjugate.
        spectrum = spectrum[..Spectrum.Length];
        samples = samples[..Size];
        for (nint bin = 0; bin <= Points; bin += Simd.IntLanes)
        {
            ComplexLanes.Load(spectrum, bin).Conjugate().Store(_second, bin);
        }

        Split(_second, _first, shift: 2);
        Transform(Quartered, lastShift: 1);
        for (nint i = 0; i < Points; i += Simd.IntLanes)
        {
            ComplexLanes packed = ComplexLanes.Load(_first, i);
            (Vector128<int> low, Vector128<int> high) = Simd.Zip(packed.Re, -packed.Im);
            Simd.Store(low, samples, 2 * i);
            Simd.Store(high, samples, 2 * i + Simd.IntLanes);
        }
    }

    /// <summary>Bins k and 256 − k are made from the same two values.</summary>
    private static void Split(ReadOnlySpan<int> input, Span<int> output, int shift)
    {
        ReadOnlySpan<int> twiddlesQ30 = Unscaled.SplitQ30;
        for (nint bin = 0; bin < Points / 2; bin += Simd.IntLanes)
        {
            nint farBin = Points - bin - (Simd.IntLanes - 1);
            ComplexLanes own = ComplexLanes.Load(input, bin);
            ComplexLanes far = ComplexLanes.Load(input, farBin).Reverse().Conjugate();
            ComplexLanes even = own + far, odd = (own - far).Times(ComplexLanes.Load(twiddlesQ30, bin), TwiddleBits);
            (even + odd).RoundShift(shift).Store(output, bin);
            (even - odd).Conjugate().Reverse().RoundShift(shift).Store(output, farBin);
        }

        output[Points / 2] = Fixed.RoundShift(2 * input[Points / 2], shift);
        output[Spectrum.Imaginary + Points / 2] = Fixed.RoundShift(-2 * input[Spectrum.Imaginary + Points / 2], shift);
    }

    /// <summary>A butterfly's four outputs are neighbours.</summary>
    private static void FirstPass(ReadOnlySpan<int> input, Span<int> output, ReadOnlySpan<int> twiddlesQ30, int shift)
    {
        for (nint i = 0; i < Quarter; i += Simd.IntLanes)
        {
            Sums(input.From(i), out ComplexLanes a, out ComplexLanes b, out ComplexLanes c, out ComplexLanes d);
            a = a.RoundShift(shift);
            b = b.Times(ComplexLanes.Load(twiddlesQ30.From(i), Quarter), TwiddleBits);
            c = c.Times(ComplexLanes.Load(twiddlesQ30.From(i), 2 * Quarter), TwiddleBits);
            d = d.Times(ComplexLanes.Load(twiddlesQ30.From(i), 3 * Quarter), TwiddleBits);
            StoreTransposed(a.Re, b.Re, c.Re, d.Re, output.From(4 * i));
            StoreTransposed(a.Im, b.Im, c.Im, d.Im, output.From(4 * i + Spectrum.Imaginary));
        }
    }

    private static void MiddlePass(
        ReadOnlySpan<int> input, Span<int> output, ReadOnlySpan<int> twiddlesQ30, int shift, nint stride)
    {
        for (nint i = 0; i < Quarter; i += Simd.IntLanes)
        {
            Sums(input.From(i), out ComplexLanes a, out ComplexLanes b, out ComplexLanes c, out ComplexLanes d);
            Span<int> own = output.From(i + 3 * (i & -stride));
            a.RoundShift(shift).Store(own, 0);
            b.Times(ComplexLanes.Load(twiddlesQ30.From(i), Quarter), TwiddleBits).Store(own, stride);
            c.Times(ComplexLanes.Load(twiddlesQ30.From(i), 2 * Quarter), TwiddleBits).Store(own, 2 * stride);
            d.Times(ComplexLanes.Load(twiddlesQ30.From(i), 3 * Quarter), TwiddleBits).Store(own, 3 * stride);
        }
    }

    private static void LastPass(ReadOnlySpan<int> input, Span<int> output, int shift)
    {
        for (nint i = 0; i < Quarter; i += Simd.IntLanes)
        {
            Sums(input.From(i), out ComplexLanes a, out ComplexLanes b, out ComplexLanes c, out ComplexLanes d);
            Span<int> own = output.From(i);
            a.RoundShift(shift).Store(own, 0);
            b.RoundShift(shift).Store(own, Quarter);
            c.RoundShift(shift).Store(own, 2 * Quarter);
            d.RoundShift(shift).Store(own, 3 * Quarter);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sums(
        ReadOnlySpan<int> input, out ComplexLanes a, out ComplexLanes b, out ComplexLanes c, out ComplexLanes d)
    {
        (a, c) = (ComplexLanes.Load(input, 0), ComplexLanes.Load(input, 2 * Quarter));
        ComplexLanes sumAc = a + c, differenceAc = a - c;
        (b, d) = (ComplexLanes.Load(input, Quarter), ComplexLanes.Load(input, 3 * Quarter));
        ComplexLanes sumBd = b + d, turnedBd = new(b.Im - d.Im, d.Re - b.Re);
        (a, c) = (sumAc + sumBd, sumAc - sumBd);
        (b, d) = (differenceAc + turnedBd, differenceAc - turnedBd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreTransposed(
        Vector128<int> a, Vector128<int> b, Vector128<int> c, Vector128<int> d, Span<int> output)
    {
        (Vector128<int> lowAc, Vector128<int> highAc) = Simd.Zip(a, c);
        (Vector128<int> lowBd, Vector128<int> highBd) = Simd.Zip(b, d);
        (a, b) = Simd.Zip(lowAc, lowBd);
        (c, d) = Simd.Zip(highAc, highBd);
        Simd.Store(a, output, 0);
        Simd.Store(b, output, Simd.IntLanes);
        Simd.Store(c, output, 2 * Simd.IntLanes);
        Simd.Store(d, output, 3 * Simd.IntLanes);
    }

    /// <summary>The complex transform of the first array, in place.</summary>
    private void Transform(Twiddles twiddles, int lastShift)
    {
        FirstPass(_first, _second, twiddles.PassesQ30[0], twiddles.Shift);
        MiddlePass(_second, _first, twiddles.PassesQ30[1], twiddles.Shift, stride: 4);
        MiddlePass(_first, _second, twiddles.PassesQ30[2], twiddles.Shift, stride: 16);
        LastPass(_second, _first, lastShift);
    }

    /// <summary>The factors of passes that each divide by 2^<paramref name="shift"/>.</summary>
    private sealed class Twiddles(int shift)
    {
        public int Shift => shift;

        /// <summary>For each of the first three passes, that of output j of butterfly i, at j × 64 + i.</summary>
        public int[][] PassesQ30 { get; } = [OfPass(1, shift), OfPass(4, shift), OfPass(16, shift)];

        public int[] SplitQ30 { get; } = Of(bin => bin + Size / 4, shift);

        private static int[] OfPass(int stride, int shift) =>
            Of(index => 2 * (index / Quarter) * (index % Quarter & -stride), shift);

        private static long RoundShift(long value, int bits) => (value + (1L << (bits - 1))) >> bits;

        /// <summary>exp(−2πi × angle / 512), for the angle of each index.</summary>
        private static int[] Of(Func<int, int> angleOf, int shift)
        {
            Span<int> cosinesQ30 = stackalloc int[Size];
            (long cosQ30, long sinQ30) = (1 << TwiddleBits, 0);
            for (int step = 0; step < Size; step++)
            {
                cosinesQ30[step] = (int)cosQ30;
                (cosQ30, sinQ30) = (RoundShift(cosQ30 * StepCosQ30 - sinQ30 * StepSinQ30, TwiddleBits),
                    RoundShift(sinQ30 * StepCosQ30 + cosQ30 * StepSinQ30, TwiddleBits));
            }

            int[] twiddlesQ30 = new int[Spectrum.Length];
            for (int index = 0; index < Points; index++)
            {
                twiddlesQ30[index] = cosinesQ30[angleOf(index)] >> shift;
                twiddlesQ30[Spectrum.Imaginary + index] = cosinesQ30[(angleOf(index) + Size / 4) % Size] >> shift;
            }

            return twiddlesQ30;
        }
    }
}
