using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Nnet;

/// <summary>
/// An <see cref="Int8Linear"/> for inputs that are mostly zero, as a ReLU's outputs are. It gives the same bits, but
/// its weights lie by column, so that those of a zero are never read.
/// </summary>
internal sealed class SparseInputLinear
{
    /// <summary>The outputs whose sums are kept in registers through one pass over the inputs.</summary>
    private const int TileLength = 4 * Simd.ShortLanes;

    /// <param name="weights">One column for each input. Inputs and outputs are whole vectors.</param>
    public SparseInputLinear(sbyte[] weights, Requantizer requantizer)
    {
        int outputCount = requantizer.ChannelCount;
        Require.That(outputCount % Simd.ShortLanes == 0, "layer size");
        Require.That(weights.Length % (outputCount * Simd.ShortLanes) == 0, "layer size");
        Require.Within(weights.Length / outputCount, 1, Int8Linear.MaxInputs, "layer size");
        (Weights, Requantizer, InputCount) = (weights, requantizer, weights.Length / outputCount);
    }

    public sbyte[] Weights { get; }

    public Requantizer Requantizer { get; }

    public int InputCount { get; }

    public int OutputCount => Requantizer.ChannelCount;

    public static SparseInputLinear Read(FieldReader fields) => new(fields.Array<sbyte>(), Requantizer.Read(fields));

    public static SparseInputLinear Of(Int8Linear layer) =>
        new(Transpose(layer.Weights, layer.InputCount), layer.Requantizer);

    public Int8Linear ToDense() => new(Transpose(Weights, OutputCount), Requantizer);

    public void Write(SectionWriter file)
    {
        file.Array(Weights);
        Requantizer.Write(file);
    }

    public void Apply(ReadOnlySpan<short> input, Span<short> output)
    {
        if (Simd.IsSupported)
        {
            ApplyVector(input[..InputCount], output[..OutputCount]);
        }
        else
        {
            ApplyScalar(input[..InputCount], output[..OutputCount]);
        }
    }

    internal void ApplyScalar(ReadOnlySpan<short> input, Span<short> output)
    {
        for (int row = 0; row < output.Length; row++)
        {
            int sum = 0;
            for (int i = 0; i < input.Length; i++)
            {
                sum += Weights[i * output.Length + row] * input[i];
            }

            output[row] = Requantizer.Apply(sum, row);
        }
    }

    private static sbyte[] Transpose(sbyte[] matrix, int rowLength)
    {
        (sbyte[] transposed, int rowCount) = (new sbyte[matrix.Length], matrix.Length / rowLength);
        for (int i = 0; i < matrix.Length; i++)
        {
            transposed[i % rowLength * rowCount + i / rowLength] = matrix[i];
        }

        return transposed;
    }

    /// <summary>Lists the inputs that are not zero, and a zero if that makes their number even. Returns it.</summary>
    /// <param name="columns">Where the weights of each begin.</param>
    private int Compact(ReadOnlySpan<short> input, Span<short> values, Span<int> columns)
    {
        (nint count, int columnLength) = (0, OutputCount);
        for (int first = 0; first < input.Length; first += 64)
        {
            // A branch for each input would be mispredicted too often.
            ulong bits = 0;
            for (int i = first; i < Math.Min(first + 64, input.Length); i += Simd.ShortLanes)
            {
                bits |= (ulong)(~Vector128.IsZero(Simd.Load(input, i))).ExtractMostSignificantBits() << (i - first);
            }

            for (; bits != 0; bits &= bits - 1, count++)
            {
                int i = first + BitOperations.TrailingZeroCount(bits);
                (values.At(count), columns.At(count)) = (input.At(i), i * columnLength);
            }
        }

        (values.At(count), columns.At(count)) = (0, 0);
        return (int)(count + 1) & -2;
    }

    private void ApplyVector(ReadOnlySpan<short> input, Span<short> output)
    {
        Span<short> values = stackalloc short[input.Length + 1];
        Span<int> columns = stackalloc int[input.Length + 1];
        columns = columns[..Compact(input, values, columns)];
        int row = 0;
        for (; row + TileLength <= output.Length; row += TileLength)
        {
            ApplyTile(values, columns, row, output);
        }

        for (; row < output.Length; row += Simd.ShortLanes)
        {
            (Vector128<int>, Vector128<int>) sums = default;
            for (nint i = 0; i < columns.Length; i += 2)
            {
                ReadOnlySpan<sbyte> first = Weights.From(columns.At(i)), second = Weights.From(columns.At(i + 1));
                sums = AddColumns(sums, first, second, row, Simd.LoadPair(values, i));
            }

            Simd.Store(Requantizer.Apply(sums, row), output, row);
        }
    }

    private void ApplyTile(ReadOnlySpan<short> values, ReadOnlySpan<int> columns, int row, Span<short> output)
    {
        const int Lanes = Simd.ShortLanes;
        ReadOnlySpan<sbyte> weights = Weights.From(row);
        (Vector128<int>, Vector128<int>) a = default, b = default, c = default, d = default;
        for (nint i = 0; i < columns.Length; i += 2)
        {
            ReadOnlySpan<sbyte> first = weights.From(columns.At(i)), second = weights.From(columns.At(i + 1));
            Vector128<short> pair = Simd.LoadPair(values, i);
            a = AddColumns(a, first, second, 0, pair);
            b = AddColumns(b, first, second, Lanes, pair);
            c = AddColumns(c, first, second, 2 * Lanes, pair);
            d = AddColumns(d, first, second, 3 * Lanes, pair);
        }

        Simd.Store(Requantizer.Apply(a, row), output, row);
        Simd.Store(Requantizer.Apply(b, row + Lanes), output, row + Lanes);
        Simd.Store(Requantizer.Apply(c, row + 2 * Lanes), output, row + 2 * Lanes);
        Simd.Store(Requantizer.Apply(d, row + 3 * Lanes), output, row + 3 * Lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<int>, Vector128<int>) AddColumns(
        (Vector128<int>, Vector128<int>) sums,
        ReadOnlySpan<sbyte> first,
        ReadOnlySpan<sbyte> second,
        nint row,
        Vector128<short> pair) =>
        Simd.AddScaled(sums, Simd.LoadWidened(first, row), Simd.LoadWidened(second, row), pair);
}
