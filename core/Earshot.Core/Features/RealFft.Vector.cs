using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Features;

// The scalar form, with eight butterflies side by side.
internal sealed partial class RealFft
{
    internal void TransformVector(Span<short> frame, Span<short> spectrum)
    {
        FirstPass(frame, spectrum, _passTwiddlesQ15[0]);
        SecondPass(spectrum, frame, _passTwiddlesQ15[1]);
        ThirdPass(frame, spectrum, _passTwiddlesQ15[2]);
        LastPass(spectrum, frame);
        SplitVector(frame, spectrum, _splitTwiddlesQ15);
    }

    /// <summary>A butterfly's four outputs are neighbours.</summary>
    private static void FirstPass(ReadOnlySpan<short> input, Span<short> output, ReadOnlySpan<short> twiddlesQ15)
    {
        for (nint i = 0; i < Quarter; i += Simd.ShortLanes)
        {
            Butterflies(input.From(i), twiddlesQ15.From(i), out Lanes a, out Lanes b, out Lanes c, out Lanes d);
            StoreByOnes(a.Re, b.Re, c.Re, d.Re, output.From(4 * i));
            StoreByOnes(a.Im, b.Im, c.Im, d.Im, output.From(4 * i).From(Imaginary));
        }
    }

    /// <summary>They lie four apart.</summary>
    private static void SecondPass(ReadOnlySpan<short> input, Span<short> output, ReadOnlySpan<short> twiddlesQ15)
    {
        for (nint i = 0; i < Quarter; i += Simd.ShortLanes)
        {
            Butterflies(input.From(i), twiddlesQ15.From(i), out Lanes a, out Lanes b, out Lanes c, out Lanes d);
            StoreByFours(a.Re, b.Re, c.Re, d.Re, output.From(4 * i));
            StoreByFours(a.Im, b.Im, c.Im, d.Im, output.From(4 * i).From(Imaginary));
        }
    }

    private static void ThirdPass(ReadOnlySpan<short> input, Span<short> output, ReadOnlySpan<short> twiddlesQ15)
    {
        const int Stride = 16;
        for (int i = 0; i < Quarter; i += Simd.ShortLanes)
        {
            Butterflies(input.From(i), twiddlesQ15.From(i), out Lanes a, out Lanes b, out Lanes c, out Lanes d);
            Span<short> own = output.From(FirstOutput(i, Stride));
            a.Store(own, 0);
            b.Store(own, Stride);
            c.Store(own, 2 * Stride);
            d.Store(own, 3 * Stride);
        }
    }

    private static void LastPass(ReadOnlySpan<short> input, Span<short> output)
    {
        for (nint i = 0; i < Quarter; i += Simd.ShortLanes)
        {
            Sums(input.From(i), out Lanes a, out Lanes b, out Lanes c, out Lanes d);
            Span<short> own = output.From(i);
            a.Halved().Store(own, 0);
            b.Halved().Store(own, Quarter);
            c.Halved().Store(own, 2 * Quarter);
            d.Halved().Store(own, 3 * Quarter);
        }
    }

    private static void SplitVector(ReadOnlySpan<short> packed, Span<short> spectrum, ReadOnlySpan<short> twiddlesQ15)
    {
        for (nint bin = 1; bin <= Points / 2; bin += Simd.ShortLanes)
        {
            nint farBin = Points - bin - (Simd.ShortLanes - 1);
            Lanes own = Lanes.Load(packed.From(bin), 0), far = Lanes.Load(packed.From(farBin), 0).Reversed();
            var even = new Lanes(own.Re + far.Re, own.Im - far.Im);
            Lanes odd = new Lanes(own.Im + far.Im, far.Re - own.Re) * Lanes.Load(twiddlesQ15.From(bin), 0);
            new Lanes(even.Re - odd.Re, odd.Im - even.Im).Reversed().Store(spectrum.From(farBin), 0);
            (even + odd).Store(spectrum.From(bin), 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sums(ReadOnlySpan<short> input, out Lanes a, out Lanes b, out Lanes c, out Lanes d)
    {
        (a, c) = (Lanes.Load(input, 0), Lanes.Load(input, 2 * Quarter));
        Lanes sumAc = a + c, differenceAc = a - c;
        (b, d) = (Lanes.Load(input, Quarter), Lanes.Load(input, 3 * Quarter));
        Lanes sumBd = b + d, turnedBd = new(b.Im - d.Im, d.Re - b.Re);
        (a, c) = (sumAc + sumBd, sumAc - sumBd);
        (b, d) = (differenceAc + turnedBd, differenceAc - turnedBd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterflies(
        ReadOnlySpan<short> input, ReadOnlySpan<short> twiddlesQ15, out Lanes a, out Lanes b, out Lanes c, out Lanes d)
    {
        Sums(input, out a, out b, out c, out d);
        a = a.Halved();
        b *= Lanes.Load(twiddlesQ15, Quarter);
        c *= Lanes.Load(twiddlesQ15, 2 * Quarter);
        d *= Lanes.Load(twiddlesQ15, 3 * Quarter);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreByOnes(
        Vector128<short> a, Vector128<short> b, Vector128<short> c, Vector128<short> d, Span<short> output)
    {
        (Vector128<short> lowAc, Vector128<short> highAc) = Simd.Zip(a, c);
        (Vector128<short> lowBd, Vector128<short> highBd) = Simd.Zip(b, d);
        (a, b) = Simd.Zip(lowAc, lowBd);
        (c, d) = Simd.Zip(highAc, highBd);
        Simd.Store(a, output, 0);
        Simd.Store(b, output, Simd.ShortLanes);
        Simd.Store(c, output, 2 * Simd.ShortLanes);
        Simd.Store(d, output, 3 * Simd.ShortLanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreByFours(
        Vector128<short> a, Vector128<short> b, Vector128<short> c, Vector128<short> d, Span<short> output)
    {
        (Vector128<long> lowAb, Vector128<long> highAb) = Simd.Zip(a.AsInt64(), b.AsInt64());
        (Vector128<long> lowCd, Vector128<long> highCd) = Simd.Zip(c.AsInt64(), d.AsInt64());
        Simd.Store(lowAb.AsInt16(), output, 0);
        Simd.Store(lowCd.AsInt16(), output, Simd.ShortLanes);
        Simd.Store(highAb.AsInt16(), output, 2 * Simd.ShortLanes);
        Simd.Store(highCd.AsInt16(), output, 3 * Simd.ShortLanes);
    }

    /// <summary>Eight complex numbers. In a product, the right operand is in Q15.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Lanes(Vector128<short> re, Vector128<short> im)
    {
        public readonly Vector128<short> Re = re;
        public readonly Vector128<short> Im = im;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator +(Lanes left, Lanes right) => new(left.Re + right.Re, left.Im + right.Im);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator -(Lanes left, Lanes right) => new(left.Re - right.Re, left.Im - right.Im);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator *(Lanes left, Lanes right) => new(
            Simd.MultiplyQ15(left.Re, right.Re) - Simd.MultiplyQ15(left.Im, right.Im),
            Simd.MultiplyQ15(left.Re, right.Im) + Simd.MultiplyQ15(left.Im, right.Re));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes Load(ReadOnlySpan<short> source, nint index) =>
            new(Simd.Load(source, index), Simd.Load(source, Imaginary + index));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(Span<short> destination, nint index)
        {
            Simd.Store(Re, destination, index);
            Simd.Store(Im, destination, Imaginary + index);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Halved() => new(Simd.MultiplyQ15(Re, Simd.All(HalfQ15)), Simd.MultiplyQ15(Im, Simd.All(HalfQ15)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Reversed() => new(Simd.Reverse(Re), Simd.Reverse(Im));
    }
}
