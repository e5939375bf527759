using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using static Earshot.Audio.Conversion.VectorMath;

namespace Earshot.Audio.Conversion;

/// <summary>
/// A polyphase FIR decimator for whole multiples of 16 kHz. The input is dealt into as many rows as that ratio, so that
/// a tap finds its samples for neighbouring outputs side by side. The filter is symmetric, and zero all along the row
/// of its middle tap but for that tap: at 48 kHz that leaves a third of the multiplications.
/// </summary>
internal sealed class Decimator
{
    /// <summary>The outputs that are made at once, to share the fetching of each tap.</summary>
    public const int Batch = 8 * Lanes;

    private readonly int _ratio;
    private readonly int _tapsInRow;
    private readonly int _rowLength;
    private readonly float[] _rows;
    private readonly TapPair[] _pairs;
    private readonly (Vector128<float> Weight, nint Place) _middle;

    /// <param name="filters">They have one phase.</param>
    /// <param name="ratio">Inputs for each output.</param>
    /// <param name="mostOutput">Whole batches.</param>
    public Decimator(SincFilters filters, int ratio, int mostOutput)
    {
        _ratio = ratio;
        _tapsInRow = (filters.Taps + ratio - 1) / ratio;
        _rowLength = RoundUp(mostOutput + _tapsInRow, Lanes);
        _rows = new float[RoundUp(ratio, Lanes) * _rowLength];
        InputLength = _rowLength * ratio + Lanes;

        int middle = filters.MiddleTap;
        var pairs = new List<TapPair>();
        for (int tap = 0; tap < middle; tap++)
        {
            if ((middle - tap) % ratio != 0)
            {
                pairs.Add(new(Vector128.Create(filters.Weights[tap]), PlaceOf(tap), PlaceOf(2 * middle - tap)));
            }
        }

        _pairs = [.. pairs];
        _middle = (Vector128.Create(filters.Weights[middle]), PlaceOf(middle));
    }

    /// <summary>How far <see cref="Filter"/> may read, although no output depends on what is past its taps.</summary>
    public int InputLength { get; }

    /// <summary>Takes the input from the first output's first tap on, and fills whole batches.</summary>
    public void Filter(ReadOnlySpan<float> input, Span<float> output)
    {
        Deal(input[..InputLength], output.Length + _tapsInRow);
        for (int first = 0; first < output.Length; first += Batch)
        {
            FilterBatch(_rows.AsSpan(first), output.Slice(first, Batch));
        }
    }

    private int PlaceOf(int tap) => tap % _ratio * _rowLength + tap / _ratio;

    /// <summary>Four rows at a time; any beyond the ratio are spare.</summary>
    private void Deal(ReadOnlySpan<float> input, nint columns)
    {
        (nint ratio, nint rowLength) = (_ratio, _rowLength);
        for (nint row = 0; row < ratio; row += Lanes)
        {
            ReadOnlySpan<float> from0 = input.From(row), from1 = from0.From(ratio);
            ReadOnlySpan<float> from2 = from1.From(ratio), from3 = from2.From(ratio);
            Span<float> to0 = _rows.From(row * rowLength), to1 = to0.From(rowLength);
            Span<float> to2 = to1.From(rowLength), to3 = to2.From(rowLength);
            for (nint column = 0, at = 0; column < columns; column += Lanes, at += Lanes * ratio)
            {
                (Vector128<float> low02, Vector128<float> high02) = Zip(Simd.Load(from0, at), Simd.Load(from2, at));
                (Vector128<float> low13, Vector128<float> high13) = Zip(Simd.Load(from1, at), Simd.Load(from3, at));
                (Vector128<float> first, Vector128<float> second) = Zip(low02, low13);
                Simd.Store(first, to0, column);
                Simd.Store(second, to1, column);
                (Vector128<float> third, Vector128<float> fourth) = Zip(high02, high13);
                Simd.Store(third, to2, column);
                Simd.Store(fourth, to3, column);
            }
        }
    }

    private void FilterBatch(ReadOnlySpan<float> rows, Span<float> output)
    {
        ReadOnlySpan<float> middle = rows.From(_middle.Place);
        Vector128<float> weight = _middle.Weight;
        Vector128<float> sum0 = Simd.Load(middle, 0 * Lanes) * weight, sum1 = Simd.Load(middle, 1 * Lanes) * weight;
        Vector128<float> sum2 = Simd.Load(middle, 2 * Lanes) * weight, sum3 = Simd.Load(middle, 3 * Lanes) * weight;
        Vector128<float> sum4 = Simd.Load(middle, 4 * Lanes) * weight, sum5 = Simd.Load(middle, 5 * Lanes) * weight;
        Vector128<float> sum6 = Simd.Load(middle, 6 * Lanes) * weight, sum7 = Simd.Load(middle, 7 * Lanes) * weight;
        foreach (ref readonly TapPair pair in _pairs.AsSpan())
        {
            ReadOnlySpan<float> early = rows.From(pair.Early), late = rows.From(pair.Late);
            weight = pair.Weight;
            sum0 += Both(early, late, 0) * weight;
            sum1 += Both(early, late, 1) * weight;
            sum2 += Both(early, late, 2) * weight;
            sum3 += Both(early, late, 3) * weight;
            sum4 += Both(early, late, 4) * weight;
            sum5 += Both(early, late, 5) * weight;
            sum6 += Both(early, late, 6) * weight;
            sum7 += Both(early, late, 7) * weight;
        }

        Simd.Store(sum0, output, 0 * Lanes);
        Simd.Store(sum1, output, 1 * Lanes);
        Simd.Store(sum2, output, 2 * Lanes);
        Simd.Store(sum3, output, 3 * Lanes);
        Simd.Store(sum4, output, 4 * Lanes);
        Simd.Store(sum5, output, 5 * Lanes);
        Simd.Store(sum6, output, 6 * Lanes);
        Simd.Store(sum7, output, 7 * Lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Both(ReadOnlySpan<float> early, ReadOnlySpan<float> late, int vector) =>
        Simd.Load(early, vector * Lanes) + Simd.Load(late, vector * Lanes);

    /// <summary>A tap and its mirror image, by their places in the rows.</summary>
    private readonly record struct TapPair(Vector128<float> Weight, nint Early, nint Late);
}
