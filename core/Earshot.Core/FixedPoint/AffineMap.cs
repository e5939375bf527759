using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Earshot.FixedPoint;

/// <summary>A batch of inputs, which may overlap, and how far apart they and their outputs start.</summary>
internal readonly record struct Batch(int Count, int InputStep, int OutputStep);

/// <summary>An affine transform: weights × input / 2^shift + bias, within ±<see cref="OutputLimit"/>.</summary>
internal sealed class AffineMap
{
    public const int InputLimit = 8191;

    /// <summary>
    /// The largest sum of a row's magnitudes that keeps its products, and their rounding, within 2³¹.
    /// </summary>
    public const int RowLimit = 250_000;

    public const int MaxShift = 24;

    private readonly int[] _wideBiases;

    public AffineMap(short[] weights, short[] biases, int shift, int outputLimit)
    {
        Require.That(biases.Length > 0 && weights.Length % (biases.Length * Simd.ShortLanes) == 0, "transform size");
        Require.Within(shift, 1, MaxShift, "transform scale");
        Weights = weights;
        Biases = biases;
        _wideBiases = Array.ConvertAll(biases, bias => (int)bias);
        Shift = shift;
        OutputLimit = outputLimit;
        InputCount = weights.Length / biases.Length;
        for (int row = 0; row < biases.Length; row++)
        {
            Require.That(MagnitudeOf(Row(row)) <= RowLimit, "transform weights");
        }
    }

    /// <summary>One row for each output, padded with zeros to whole vectors.</summary>
    public short[] Weights { get; }

    public short[] Biases { get; }

    public int Shift { get; }

    public int OutputLimit { get; }

    public int InputCount { get; }

    public int OutputCount => Biases.Length;

    /// <summary>Maps inputs within ±<see cref="InputLimit"/>.</summary>
    public void Apply(ReadOnlySpan<short> input, Span<short> output) => Apply(input, output, new Batch(1, 0, 0));

    /// <summary>Maps many at once. Each weight is then fetched once, and serves two inputs a load.</summary>
    public void Apply(ReadOnlySpan<short> inputs, Span<short> outputs, Batch batch) =>
        Apply(inputs, outputs, batch, -OutputLimit);

    /// <summary>The same, with a floor under the outputs. A floor of zero is a ReLU.</summary>
    public void Apply(ReadOnlySpan<short> inputs, Span<short> outputs, Batch batch, int lowest)
    {
        if (batch.Count == 0)
        {
            return;
        }

        inputs = inputs[..((batch.Count - 1) * batch.InputStep + InputCount)];
        outputs = outputs[..((batch.Count - 1) * batch.OutputStep + OutputCount)];
        if (Simd.IsSupported && OutputCount >= Simd.IntLanes)
        {
            ApplyVector(inputs, outputs, batch, lowest);
        }
        else
        {
            ApplyScalar(inputs, outputs, batch, lowest);
        }
    }

    /// <summary>Four rows at a time. The last four may overlap those before.</summary>
    internal void ApplyVector(ReadOnlySpan<short> inputs, Span<short> outputs, Batch batch, int lowest)
    {
        for (int next = 0; next < OutputCount; next += Simd.IntLanes)
        {
            int row = Math.Min(next, OutputCount - Simd.IntLanes);
            ReadOnlySpan<short> rows = Weights.AsSpan(row * InputCount);
            Vector128<int> biases = Simd.Load<int>(_wideBiases, row);
            int item = 0;
            for (; item + 1 < batch.Count; item += 2)
            {
                ReadOnlySpan<short> first = inputs.From(item * batch.InputStep);
                (Vector128<int> one, Vector128<int> other) = DotTwo(rows, first, first.From(batch.InputStep));
                Vector128<long> both = Finish(one, other, biases, lowest);
                StoreFour(both[0], outputs.From(item * batch.OutputStep + row));
                StoreFour(both[1], outputs.From((item + 1) * batch.OutputStep + row));
            }

            if (item < batch.Count)
            {
                Vector128<int> sums = DotOne(rows, inputs.From(item * batch.InputStep));
                StoreFour(Finish(sums, sums, biases, lowest)[0], outputs.From(item * batch.OutputStep + row));
            }
        }
    }

    internal void ApplyScalar(ReadOnlySpan<short> inputs, Span<short> outputs, Batch batch, int lowest)
    {
        for (int item = 0; item < batch.Count; item++)
        {
            ReadOnlySpan<short> input = inputs.Slice(item * batch.InputStep, InputCount);
            for (int row = 0; row < OutputCount; row++)
            {
                ReadOnlySpan<short> weights = Row(row);
                int sum = 0;
                for (int i = 0; i < input.Length; i++)
                {
                    sum += weights[i] * input[i];
                }

                outputs[item * batch.OutputStep + row] =
                    (short)Math.Clamp(Fixed.RoundShift(sum, Shift) + Biases[row], lowest, OutputLimit);
            }
        }
    }

    /// <summary>The sum of the magnitudes, or some number over <see cref="RowLimit"/>.</summary>
    private static int MagnitudeOf(ReadOnlySpan<short> row)
    {
        Vector128<int> sums = default, limits = Vector128.Create(RowLimit + 1);
        for (nint i = 0; i < row.Length; i += Simd.ShortLanes)
        {
            Vector128<short> weights = Simd.Load(row, i);
            sums = Vector128.Min(Simd.AddProducts(sums, weights, weights >> 15 | Simd.All(1)), limits);
        }

        return Vector128.Sum(sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreFour(long values, Span<short> outputs) =>
        Unsafe.WriteUnaligned(ref Unsafe.As<short, byte>(ref MemoryMarshal.GetReference(outputs)), values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<long> Finish(Vector128<int> one, Vector128<int> other, Vector128<int> biases, int lowest)
    {
        Vector128<short> both =
            Simd.Narrow(Simd.RoundShift(one, Shift) + biases, Simd.RoundShift(other, Shift) + biases);
        return Vector128.Clamp(both, Simd.All(lowest), Simd.All(OutputLimit)).AsInt64();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<int> DotOne(ReadOnlySpan<short> rowA, ReadOnlySpan<short> input)
    {
        nint width = InputCount;
        ReadOnlySpan<short> rowB = rowA.From(width), rowC = rowB.From(width), rowD = rowC.From(width);
        Vector128<int> a = default, b = default, c = default, d = default;
        for (nint i = 0; i < width; i += Simd.ShortLanes)
        {
            Vector128<short> x = Simd.Load(input, i);
            a = Simd.AddProducts(a, Simd.Load(rowA, i), x);
            b = Simd.AddProducts(b, Simd.Load(rowB, i), x);
            c = Simd.AddProducts(c, Simd.Load(rowC, i), x);
            d = Simd.AddProducts(d, Simd.Load(rowD, i), x);
        }

        return Simd.SumEach(a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector128<int> One, Vector128<int> Other) DotTwo(
        ReadOnlySpan<short> rowA, ReadOnlySpan<short> one, ReadOnlySpan<short> other)
    {
        nint width = InputCount;
        ReadOnlySpan<short> rowB = rowA.From(width), rowC = rowB.From(width), rowD = rowC.From(width);
        Vector128<int> ax = default, bx = default, cx = default, dx = default;
        Vector128<int> ay = default, by = default, cy = default, dy = default;
        for (nint i = 0; i < width; i += Simd.ShortLanes)
        {
            Vector128<short> x = Simd.Load(one, i), y = Simd.Load(other, i);
            AddProducts(ref ax, ref ay, Simd.Load(rowA, i), x, y);
            AddProducts(ref bx, ref by, Simd.Load(rowB, i), x, y);
            AddProducts(ref cx, ref cy, Simd.Load(rowC, i), x, y);
            AddProducts(ref dx, ref dy, Simd.Load(rowD, i), x, y);
        }

        return (Simd.SumEach(ax, bx, cx, dx), Simd.SumEach(ay, by, cy, dy));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProducts(
        ref Vector128<int> xSums, ref Vector128<int> ySums, Vector128<short> w, Vector128<short> x, Vector128<short> y)
    {
        xSums = Simd.AddProducts(xSums, w, x);
        ySums = Simd.AddProducts(ySums, w, y);
    }

    private ReadOnlySpan<short> Row(int row) => Weights.AsSpan(row * InputCount, InputCount);
}
