using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Tied;

/// <summary>
/// The codebooks of a tied-mixture model: sets of diagonal Gaussians that many states share. The features are divided
/// into streams, and a codebook has Gaussians of its own for each. They lie in rows of eight, one in each lane of a
/// vector.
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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    /// <summary>Four rows at a time, which share their loads of the features; then any that are left.</summary>
    internal static void FindVector(
        ReadOnlySpan<short> baseCostsQ4,
        ReadOnlySpan<short> shapes,
        ReadOnlySpan<short> features,
        Span<short> gaussians,
        Span<short> costsQ4)
    {
        var nearest = new Nearest();
        nint length = features.Length;
        for (; baseCostsQ4.Length >= 4 * Lanes; baseCostsQ4 = baseCostsQ4.From(4 * Lanes))
        {
            ReadOnlySpan<short> rowB = shapes.From(length), rowC = rowB.From(length), rowD = rowC.From(length);
            Vector128<short> aQ4 = Simd.Load(baseCostsQ4, 0), bQ4 = Simd.Load(baseCostsQ4, Lanes);
            Vector128<short> cQ4 = Simd.Load(baseCostsQ4, 2 * Lanes), dQ4 = Simd.Load(baseCostsQ4, 3 * Lanes);
            for (nint i = 0; i < length; i += Lanes)
            {
                Vector128<short> x = Simd.Load(features, i);
                aQ4 = AddSquaresQ4(aQ4, x, Simd.Load(shapes, i));
                bQ4 = AddSquaresQ4(bQ4, x, Simd.Load(rowB, i));
                cQ4 = AddSquaresQ4(cQ4, x, Simd.Load(rowC, i));
                dQ4 = AddSquaresQ4(dQ4, x, Simd.Load(rowD, i));
            }

            nearest.Offer(aQ4);
            nearest.Offer(bQ4);
            nearest.Offer(cQ4);
            nearest.Offer(dQ4);
            shapes = rowD.From(length);
        }

        for (; !baseCostsQ4.IsEmpty; baseCostsQ4 = baseCostsQ4.From(Lanes), shapes = shapes.From(length))
        {
            Vector128<short> ownQ4 = Simd.Load(baseCostsQ4, 0);
            for (nint i = 0; i < length; i += Lanes)
            {
                ownQ4 = AddSquaresQ4(ownQ4, Simd.Load(features, i), Simd.Load(shapes, i));
            }

            nearest.Offer(ownQ4);
        }

        Simd.Store(nearest.Rows + Vector128<short>.Indices, gaussians, 0);
        Simd.Store(nearest.CostsQ4, costsQ4, 0);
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
                int zQ9 = Fixed.MultiplyQ15(short.CreateSaturating(shape - features[i]), (shape & 0xFF) << 8);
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
        Vector128<short> zQ9 = Simd.MultiplyQ15(shapes << 8, Vector128.SubtractSaturate(shapes, x));
        return Vector128.AddSaturate(sumsQ4, Simd.MultiplyQ15(zQ9, zQ9));
    }

    /// <summary>In each lane, the lowest cost so far and the first Gaussian of its row.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Nearest()
    {
        public Vector128<short> CostsQ4 = Simd.All(short.MaxValue);
        public Vector128<short> Rows;
        private Vector128<short> _next;

        /// <summary>Takes the next row.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(Vector128<short> costsQ4)
        {
            Rows = Vector128.Max(Rows, Vector128.GreaterThan(CostsQ4, costsQ4) & _next);
            CostsQ4 = Vector128.Min(CostsQ4, costsQ4);
            _next += Simd.All(Lanes);
        }
    }
}
