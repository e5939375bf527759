using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>
/// The 512-point FFT of a real frame, in 16 bits. Even and odd samples enter a 256-point complex FFT as its real and
/// imaginary parts; that takes four radix-4 Stockham passes, which need no bit reversal; a last step separates the two
/// again. An array of complex values holds all the real parts, then all the imaginary ones.
/// </summary>
/// <remarks>
/// Each pass halves its outputs, which keeps their energy as it was. So no value can outgrow the norm of the input,
/// and no sum can outgrow twice that. This file has the scalar form; RealFft.Vector.cs does eight values at once.
/// </remarks>
internal sealed partial class RealFft
{
    /// <summary>The index of the first imaginary part.</summary>
    public const int Imaginary = Points + Simd.ShortLanes;

    public const int ArrayLength = 2 * Imaginary;

    /// <summary>The result is an eighth of the spectrum.</summary>
    public const int GainBits = -3;

    /// <summary>The root of the input's energy must stay under this, which leaves a little for rounding.</summary>
    public const int LargestNorm = 16300;

    private const int Points = Frames.BinCount;
    private const int Quarter = Points / 4;

    /// <summary>Just under a half, so that halves round towards zero and leave no offset.</summary>
    private const short HalfQ15 = short.MaxValue / 2;

    /// <summary>For the first three passes, half the factor of output j of butterfly i, at j × 64 + i.</summary>
    private readonly short[][] _passTwiddlesQ15 = new short[3][];

    private readonly short[] _splitTwiddlesQ15;

    public RealFft(short[] cosinesQ15)
    {
        Require.Table(cosinesQ15, Frames.FftSize, -short.MaxValue, short.MaxValue, "cosine table");
        CosinesQ15 = cosinesQ15;
        _splitTwiddlesQ15 = Twiddles(bin => bin, divisor: 1);
        for (int pass = 0; pass < _passTwiddlesQ15.Length; pass++)
        {
            int stride = 1 << (2 * pass);
            _passTwiddlesQ15[pass] = Twiddles(index => 2 * (index / Quarter) * (index % Quarter & -stride), divisor: 2);
        }
    }

    /// <summary>One turn in 512 steps.</summary>
    public short[] CosinesQ15 { get; }

    /// <summary>Overwrites <paramref name="frame"/>, and leaves bins 1 to 255 in <paramref name="spectrum"/>.</summary>
    public void Transform(Span<short> frame, Span<short> spectrum)
    {
        if (Simd.IsSupported)
        {
            TransformVector(frame[..ArrayLength], spectrum[..ArrayLength]);
        }
        else
        {
            TransformScalar(frame, spectrum);
        }
    }

    internal void TransformScalar(Span<short> frame, Span<short> spectrum)
    {
        PassScalar(frame, spectrum, 1, _passTwiddlesQ15[0]);
        PassScalar(spectrum, frame, 4, _passTwiddlesQ15[1]);
        PassScalar(frame, spectrum, 16, _passTwiddlesQ15[2]);
        PassScalar(spectrum, frame, Quarter, []);
        SplitScalar(frame, spectrum);
    }

    private static void PassScalar(
        ReadOnlySpan<short> input, Span<short> output, int stride, ReadOnlySpan<short> twiddlesQ15)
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

                (re, im) = j == 0 || twiddlesQ15.IsEmpty
                    ? (Fixed.MultiplyQ15(re, HalfQ15), Fixed.MultiplyQ15(im, HalfQ15))
                    : Rotate(re, im, twiddlesQ15, j * Quarter + i);
                Put(re, im, output, FirstOutput(i, stride) + j * stride);
            }
        }
    }

    /// <summary>Bins k and 256 − k are made from the same two values.</summary>
    private void SplitScalar(ReadOnlySpan<short> packed, Span<short> spectrum)
    {
        for (int bin = 1; bin <= Points / 2; bin++)
        {
            (int re, int im) = (packed[bin], packed[Imaginary + bin]);
            (int mirrorRe, int mirrorIm) = (packed[Points - bin], -packed[Imaginary + Points - bin]);
            (int oddRe, int oddIm) = Rotate(im - mirrorIm, mirrorRe - re, _splitTwiddlesQ15, bin);
            Put(re + mirrorRe - oddRe, oddIm - im - mirrorIm, spectrum, Points - bin);
            Put(re + mirrorRe + oddRe, im + mirrorIm + oddIm, spectrum, bin);
        }
    }

    private static int FirstOutput(int butterfly, int stride) => butterfly + 3 * (butterfly & -stride);

    private static void Put(int re, int im, Span<short> values, int index) =>
        (values[index], values[Imaginary + index]) = ((short)re, (short)im);

    private static (int Re, int Im) Rotate(int re, int im, ReadOnlySpan<short> twiddlesQ15, int index)
    {
        (int cosQ15, int sinQ15) = (twiddlesQ15[index], twiddlesQ15[Imaginary + index]);
        return (Fixed.MultiplyQ15(re, cosQ15) - Fixed.MultiplyQ15(im, sinQ15),
            Fixed.MultiplyQ15(re, sinQ15) + Fixed.MultiplyQ15(im, cosQ15));
    }

    /// <summary>exp(−2πi × angle / 512) / divisor, for the angle of each index.</summary>
    private short[] Twiddles(Func<int, int> angleOf, int divisor)
    {
        short[] twiddlesQ15 = new short[ArrayLength];
        for (int index = 0; index < Points; index++)
        {
            int cosQ15 = CosinesQ15[angleOf(index)];
            int sinQ15 = CosinesQ15[(angleOf(index) + Frames.FftSize / 4) % Frames.FftSize];
            Require.That(cosQ15 * cosQ15 + sinQ15 * sinQ15 <= (Fixed.OneQ15 + 1) * (Fixed.OneQ15 + 1), "cosine table");
            Put(cosQ15 / divisor, sinQ15 / divisor, twiddlesQ15, index);
        }

        return twiddlesQ15;
    }
}
