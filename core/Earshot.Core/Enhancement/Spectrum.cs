using System.Runtime.CompilerServices;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// The spectrum of two blocks, as an array of 32-bit values: the bins' real parts, and then their imaginary parts.
/// </summary>
internal static class Spectrum
{
    /// <summary>The bins from zero to the Nyquist frequency, padded with zeros to whole vectors.</summary>
    public const int BinCount = Blocks.Length + Simd.ShortLanes;

    /// <summary>The index of the first imaginary part.</summary>
    public const int Imaginary = BinCount;

    public const int Length = 2 * Imaginary;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long PowerAt(ReadOnlySpan<int> spectrum, nint bin)
    {
        long re = spectrum.At(bin), im = spectrum.At(Imaginary + bin);
        return re * re + im * im;
    }

    /// <summary>The real part of the inner product over the first bins.</summary>
    public static long Dot(ReadOnlySpan<int> left, ReadOnlySpan<int> right, int binCount = BinCount)
    {
        WideSums sums = default;
        for (nint bin = 0; bin < binCount; bin += Simd.IntLanes)
        {
            ComplexLanes a = ComplexLanes.Load(left, bin), b = ComplexLanes.Load(right, bin);
            sums = Simd.AddProducts(Simd.AddProducts(sums, a.Re, b.Re), a.Im, b.Im);
        }

        return sums.Total;
    }

    public static long Energy(ReadOnlySpan<int> spectrum) => Dot(spectrum, spectrum);
}
