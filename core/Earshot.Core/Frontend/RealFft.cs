using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Arithmetic;

namespace Earshot.Frontend;

/// <summary>
/// The 512-point FFT of a real frame, in 32 bits with no scaling. Even and odd samples enter a 256-point complex FFT
/// as its real and imaginary parts; that takes four radix-4 Stockham passes, which need no bit reversal; a last step
/// separates the two again. An array of complex values holds all the real parts, then all the imaginary ones.
/// </summary>
internal sealed class RealFft
{
    /// <summary>The index of the first imaginary part.</summary>
    public const int Imaginary = Points + Simd.IntLanes;

    public const int ArrayLength = 2 * Imaginary;

    /// <summary>The result is twice the spectrum.</summary>
    public const int GainBits = 1;

    private const int Points = Frames.BinCount;
    private const int Quarter = Points / 4;

    /// <summary>For the first three passes, the factor of output j of butterfly i, at j × 64 + i.</summary>
    private readonly int[][] _passTwiddlesQ15 = new int[3][];

    private readonly int[] _splitTwiddlesQ15;

    public RealFft(short[] cosinesQ15)
    {
        Require.Table(cosinesQ15, Frames.FftSize, -short.MaxValue, short.MaxValue, "cosine table");
        CosinesQ15 = cosinesQ15;
        _splitTwiddlesQ15 = Twiddles(bin => bin);
        for (int pass = 0; pass < _passTwiddlesQ15.Length; pass++)
        {
            int stride = 1 << (2 * pass);
            _passTwiddlesQ15[pass] = Twiddles(index => 2 * (index / Quarter) * (index % Quarter & -stride));
        }
    }

    /// <summary>One turn in 512 steps.</summary>
    public short[] CosinesQ15 { get; }

    /// <summary>Overwrites <paramref name="frame"/>, and leaves bins 0 to 255 in <paramref name="spectrum"/>.</summary>
    public void Transform(Span<int> frame, Span<int> spectrum) =>
        Transform(frame[..ArrayLength], spectrum[..ArrayLength], Simd.IsSupported);

    internal void Transform(Span<int> frame, Span<int> spectrum, bool useVectors)
    {
        Pass(frame, spectrum, 1, _passTwiddlesQ15[0], useVectors);
        Pass(spectrum, frame, 4, _passTwiddlesQ15[1], useVectors);
        Pass(frame, spectrum, 16, _passTwiddlesQ15[2], useVectors);
        Pass(spectrum, frame, 64, [], useVectors);

        // Bin k pairs with bin 256 − k, so bin 0 stands again past the end.
        frame[Points] = frame[0];
        frame[Imaginary + Points] = frame[Imaginary];
        if (useVectors)
        {
            SplitVector(frame, spectrum);
        }
        else
        {
            SplitScalar(frame, spectrum);
        }
    }

    private static void Pass(Span<int> input, Span<int> output, int stride, Span<int> twiddlesQ15, bool useVectors)
    {
        if (useVectors)
        {
            PassVector(input, output, stride, twiddlesQ15);
        }
        else
        {
            PassScalar(input, output, stride, twiddlesQ15);
        }
    }

    private static void PassVector(ReadOnlySpan<int> input, Span<int> output, int stride, ReadOnlySpan<int> twiddlesQ15)
    {
        for (int i = 0; i < Quarter; i += Simd.IntLanes)
        {
            Lanes a = Lanes.Load(input, i), b = Lanes.Load(input, i + Quarter);
            Lanes c = Lanes.Load(input, i + 2 * Quarter), d = Lanes.Load(input, i + 3 * Quarter);
            Lanes sumAc = a + c, sumBd = b + d, differenceAc = a - c, turnedBd = (b - d).TimesMinusI();
            (a, b, c, d) = (sumAc + sumBd, differenceAc + turnedBd, sumAc - sumBd, differenceAc - turnedBd);
            if (!twiddlesQ15.IsEmpty)
            {
                b *= Lanes.Load(twiddlesQ15, i + Quarter);
                c *= Lanes.Load(twiddlesQ15, i + 2 * Quarter);
                d *= Lanes.Load(twiddlesQ15, i + 3 * Quarter);
            }

            if (stride == 1)
            {
                // Each butterfly's outputs are neighbours, so they have to share a vector.
                Simd.Transpose(ref a.Re, ref b.Re, ref c.Re, ref d.Re);
                Simd.Transpose(ref a.Im, ref b.Im, ref c.Im, ref d.Im);
            }

            int first = FirstOutput(i, stride);
            int step = Math.Max(stride, Simd.IntLanes);
            a.Store(output, first);
            b.Store(output, first + step);
            c.Store(output, first + 2 * step);
            d.Store(output, first + 3 * step);
        }
    }

    private static void PassScalar(ReadOnlySpan<int> input, Span<int> output, int stride, ReadOnlySpan<int> twiddlesQ15)
    {
        for (int i = 0; i < Quarter; i++)
        {
            for (int j = 0; j < 4; j++)
            {
                // Horner's rule for the sum over m of input m × (−i)^(j × m).
                (int re, int im) = (0, 0);
                for (int m = 3; m >= 0; m--)
                {
                    (re, im) = j switch { 0 => (re, im), 1 => (im, -re), 2 => (-re, -im), _ => (-im, re) };
                    re += input[i + m * Quarter];
                    im += input[Imaginary + i + m * Quarter];
                }

                int at = FirstOutput(i, stride) + j * stride;
                (output[at], output[Imaginary + at]) =
                    j == 0 || twiddlesQ15.IsEmpty ? (re, im) : Rotate(re, im, twiddlesQ15, j * Quarter + i);
            }
        }
    }

    private void SplitVector(ReadOnlySpan<int> packed, Span<int> spectrum)
    {
        for (int bin = 0; bin < Points; bin += Simd.IntLanes)
        {
            Lanes own = Lanes.Load(packed, bin);
            Lanes far = Lanes.Load(packed, Points - bin - (Simd.IntLanes - 1));
            var mirror = new Lanes(Simd.Reverse(far.Re), -Simd.Reverse(far.Im));
            (own + mirror + (own - mirror).TimesMinusI() * Lanes.Load(_splitTwiddlesQ15, bin)).Store(spectrum, bin);
        }
    }

    private void SplitScalar(ReadOnlySpan<int> packed, Span<int> spectrum)
    {
        for (int bin = 0; bin < Points; bin++)
        {
            (int re, int im) = (packed[bin], packed[Imaginary + bin]);
            (int mirrorRe, int mirrorIm) = (packed[Points - bin], -packed[Imaginary + Points - bin]);
            (int oddRe, int oddIm) = Rotate(im - mirrorIm, mirrorRe - re, _splitTwiddlesQ15, bin);
            spectrum[bin] = re + mirrorRe + oddRe;
            spectrum[Imaginary + bin] = im + mirrorIm + oddIm;
        }
    }

    private static int FirstOutput(int butterfly, int stride) => butterfly + 3 * (butterfly & -stride);

    private static (int Re, int Im) Rotate(int re, int im, ReadOnlySpan<int> twiddlesQ15, int index)
    {
        (int cosQ15, int sinQ15) = (twiddlesQ15[index], twiddlesQ15[Imaginary + index]);
        return (Fixed.MultiplyQ15(re, cosQ15) - Fixed.MultiplyQ15(im, sinQ15),
            Fixed.MultiplyQ15(re, sinQ15) + Fixed.MultiplyQ15(im, cosQ15));
    }

    /// <summary>exp(−2πi × angle / 512) for the angle of each index.</summary>
    private int[] Twiddles(Func<int, int> angleOf)
    {
        int[] twiddlesQ15 = new int[ArrayLength];
        for (int index = 0; index < Points; index++)
        {
            int cosQ15 = CosinesQ15[angleOf(index)];
            int sinQ15 = CosinesQ15[(angleOf(index) + Frames.FftSize / 4) % Frames.FftSize];
            Require.That(cosQ15 * cosQ15 + sinQ15 * sinQ15 <= (Fixed.OneQ15 + 1) * (Fixed.OneQ15 + 1), "cosine table");
            (twiddlesQ15[index], twiddlesQ15[Imaginary + index]) = (cosQ15, sinQ15);
        }

        return twiddlesQ15;
    }

    /// <summary>Four complex numbers. In a product, the right operand is in Q15.</summary>
    private struct Lanes(Vector128<int> re, Vector128<int> im)
    {
        public Vector128<int> Re = re;
        public Vector128<int> Im = im;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator +(Lanes left, Lanes right) => new(left.Re + right.Re, left.Im + right.Im);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator -(Lanes left, Lanes right) => new(left.Re - right.Re, left.Im - right.Im);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator *(Lanes left, Lanes right) => new(
            Simd.MultiplyQ15(left.Re, right.Re) - Simd.MultiplyQ15(left.Im, right.Im),
            Simd.MultiplyQ15(left.Re, right.Im) + Simd.MultiplyQ15(left.Im, right.Re));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes Load(ReadOnlySpan<int> source, int index) =>
            new(Simd.Load(source, index), Simd.Load(source, Imaginary + index));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(Span<int> destination, int index)
        {
            Simd.Store(Re, destination, index);
            Simd.Store(Im, destination, Imaginary + index);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Lanes TimesMinusI() => new(Im, -Re);
    }
}
