using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Arithmetic;

namespace Earshot.Acoustics;

/// <summary>
/// Sets of diagonal Gaussians that many states share. The features are divided into streams, and a codebook has
/// Gaussians of its own for each. They lie in rows of eight, one in each lane of a vector.
/// </summary>
/// <remarks>
/// One 16-bit value holds a mean and a precision. Its low byte, up to 127, is the precision in Q7, which turns a
/// difference from the mean into deviations in Q9. The mean is the whole value, low byte and all.
/// </remarks>
internal sealed class Codebooks
{
    public const int Lanes = Simd.ShortLanes;
    public const int DeviationBits = 9;
    public const int PrecisionBits = 7;

    /// <summary>z² in Q18, less the 15 bits of a product, is z²/2 in Q4.</summary>
    public const int CostBits = 4;

    public const int MaxStreams = 4;
    public const int MaxWidth = 64;
    public const int MaxRows = 128;

    public Codebooks(int streamCount, int width, int rowCount, short[] baseCostsQ4, short[] shapes)
    {
        Require.Within(streamCount, 1, MaxStreams, "number of streams");
        Require.Within(width, 1, MaxWidth, "number of features");
        Require.Within(rowCount, 1, MaxRows, "codebook size");
        (StreamCount, Width, RowCount) = (streamCount, width, rowCount);
        Require.That(baseCostsQ4.Length % (streamCount * Size) == 0, "number of Gaussians");
        Require.That((long)baseCostsQ4.Length * width == shapes.Length, "number of means");
        Require.AllWithin(baseCostsQ4, 0, short.MaxValue, "cost of a Gaussian");
        Require.That(Array.TrueForAll(shapes, shape => (shape & (1 << PrecisionBits)) == 0), "precisions");
        BaseCostsQ4 = baseCostsQ4;
        Shapes = shapes;
    }

    public int StreamCount { get; }

    /// <summary>The features in a stream.</summary>
    public int Width { get; }

    public int RowCount { get; }

    /// <summary>The Gaussians of one codebook in one stream.</summary>
    public int Size => RowCount * Lanes;

    public int Count => BaseCostsQ4.Length / (StreamCount * Size);

    /// <summary>Each Gaussian's cost at its own mean: by codebook, stream, row and lane.</summary>
    public short[] BaseCostsQ4 { get; }

    /// <summary>Means and precisions: by codebook, stream, row, feature and lane.</summary>
    public short[] Shapes { get; }

    /// <summary>
    /// Finds the nearest Gaussian in each lane. Unlike a true best eight, that takes no sorting and no branch.
    /// </summary>
    /// <param name="book">A codebook's number times the number of streams, plus the stream's.</param>
    /// <param name="features">The stream's features, each repeated in every lane.</param>
    /// <param name="gaussians">Gets their places in the codebook.</param>
    /// <param name="costsQ4">Gets their costs.</param>
    public void FindNearest(int book, ReadOnlySpan<short> features, Span<short> gaussians, Span<short> costsQ4)
    {
        ReadOnlySpan<short> baseCostsQ4 = BaseCostsQ4.AsSpan(book * Size, Size);
        ReadOnlySpan<short> shapes = Shapes.AsSpan(book * Size * Width, Size * Width);
        features = features[..(Width * Lanes)];
        if (Simd.IsSupported)
        {
            FindVector(baseCostsQ4, shapes, features, gaussians[..Lanes], costsQ4[..Lanes]);
        }
        else
        {
            FindScalar(baseCostsQ4, shapes, features, gaussians, costsQ4);
        }
    }

    /// <summary>Two rows at a time, which share their loads of the features. An odd last row is done twice.</summary>
    internal static void FindVector(
        ReadOnlySpan<short> baseCostsQ4,
        ReadOnlySpan<short> shapes,
        ReadOnlySpan<short> features,
        Span<short> gaussians,
        Span<short> costsQ4)
    {
        Vector128<short> lowestQ4 = Vector128.Create(short.MaxValue), nearest = default;
        nint width = features.Length / Lanes;
        for (nint first = 0; first < baseCostsQ4.Length; first += 2 * Lanes)
        {
            nint second = Math.Min(first + Lanes, baseCostsQ4.Length - Lanes);
            Vector128<short> aQ4 = Simd.Load(baseCostsQ4, first), bQ4 = Simd.Load(baseCostsQ4, second);
            for (nint i = 0, a = first * width, b = second * width; i < features.Length; i += Lanes)
            {
                Vector128<short> x = Simd.Load(features, i);
                aQ4 = AddSquaresQ4(aQ4, x, Simd.Load(shapes, a + i));
                bQ4 = AddSquaresQ4(bQ4, x, Simd.Load(shapes, b + i));
            }

            nearest = Vector128.ConditionalSelect(
                Vector128.LessThan(aQ4, lowestQ4), Vector128.Create((short)first), nearest);
            lowestQ4 = Vector128.Min(aQ4, lowestQ4);
            nearest = Vector128.ConditionalSelect(
                Vector128.LessThan(bQ4, lowestQ4), Vector128.Create((short)second), nearest);
            lowestQ4 = Vector128.Min(bQ4, lowestQ4);
        }

        Simd.Store(nearest + Vector128<short>.Indices, gaussians, 0);
        Simd.Store(lowestQ4, costsQ4, 0);
    }

    internal static void FindScalar(
        ReadOnlySpan<short> baseCostsQ4,
        ReadOnlySpan<short> shapes,
        ReadOnlySpan<short> features,
        Span<short> gaussians,
        Span<short> costsQ4)
    {
        for (int gaussian = 0; gaussian < baseCostsQ4.Length; gaussian++)
        {
            (int row, int lane) = Math.DivRem(gaussian, Lanes);
            int costQ4 = baseCostsQ4[gaussian];
            for (int i = lane; i < features.Length; i += Lanes)
            {
                short shape = shapes[row * features.Length + i];
                int zQ9 = Fixed.MultiplyQ15(short.CreateSaturating(features[i] - shape), (shape & 0xFF) << 8);
                costQ4 = Math.Min(costQ4 + Fixed.MultiplyQ15(zQ9, zQ9), short.MaxValue);
            }

            if (row == 0 || costQ4 < costsQ4[lane])
            {
                (gaussians[lane], costsQ4[lane]) = ((short)gaussian, (short)costQ4);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> AddSquaresQ4(Vector128<short> sumsQ4, Vector128<short> x, Vector128<short> shapes)
    {
        Vector128<short> zQ9 = Simd.MultiplyQ15(Vector128.SubtractSaturate(x, shapes), shapes << 8);
        return Vector128.AddSaturate(sumsQ4, Simd.MultiplyQ15(zQ9, zQ9));
    }
}
