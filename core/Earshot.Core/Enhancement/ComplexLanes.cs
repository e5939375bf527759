using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>Four neighbouring bins of a <see cref="Spectrum"/>.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct ComplexLanes(Vector128<int> re, Vector128<int> im)
{
    public readonly Vector128<int> Re = re;
    public readonly Vector128<int> Im = im;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes left, ComplexLanes right) =>
        new(left.Re + right.Re, left.Im + right.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes left, ComplexLanes right) =>
        new(left.Re - right.Re, left.Im - right.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Load(ReadOnlySpan<int> spectrum, nint bin) =>
        new(Simd.Load(spectrum, bin), Simd.Load(spectrum, Spectrum.Imaginary + bin));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Span<int> spectrum, nint bin)
    {
        Simd.Store(Re, spectrum, bin);
        Simd.Store(Im, spectrum, Spectrum.Imaginary + bin);
    }

    /// <summary>The product with factors of so many fraction bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Times(ComplexLanes factors, int bits) => new(
        Simd.RoundShift(Simd.SubtractProducts(Simd.Products(Re, factors.Re), Im, factors.Im), bits),
        Simd.RoundShift(Simd.AddProducts(Simd.Products(Re, factors.Im), Im, factors.Re), bits));

    /// <inheritdoc cref="Times(ComplexLanes, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Times(Vector128<int> factors, int bits) =>
        new(Simd.RoundShift(Simd.Products(Re, factors), bits), Simd.RoundShift(Simd.Products(Im, factors), bits));

    /// <summary>The same, with each part held within a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Times(Vector128<int> factors, int bits, int limit) => new(
        Simd.RoundShift(Simd.Products(Re, factors), bits, limit),
        Simd.RoundShift(Simd.Products(Im, factors), bits, limit));

    /// <summary>
    /// Divides by 2^<paramref name="bits"/>, which may be 1. Halves round to even: any bias would pile up in the
    /// weights of a bin that is never played.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes RoundShift(int bits)
    {
        Vector128<int> one = Vector128.Create(Math.Min(bits, 1)), underHalf = Vector128.Create(1 << bits >> 1) - one;
        return new((Re + underHalf + ((Re >> bits) & one)) >> bits, (Im + underHalf + ((Im >> bits) & one)) >> bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Clamp(int limit) => new(
        Vector128.Clamp(Re, Vector128.Create(-limit), Vector128.Create(limit)),
        Vector128.Clamp(Im, Vector128.Create(-limit), Vector128.Create(limit)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Conjugate() => new(Re, -Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Reverse() => new(Simd.Reverse(Re), Simd.Reverse(Im));
}
