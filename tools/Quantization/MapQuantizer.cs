using Earshot.FixedPoint;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Quantization;

/// <summary>Quantisation of affine maps, with one shift for all of a map's weights.</summary>
internal static class MapQuantizer
{
    /// <summary>The largest shift at which each weight fits its range and each row's sum 32 bits.</summary>
    /// <returns>With it, where to saturate the weights: lower than asked if even the least shift is too much.</returns>
    public static (int Shift, int Largest) Scale(double[][] rows, int largestWeight)
    {
        double room = rows.Min(row =>
            Math.Min(largestWeight / row.Max(Math.Abs), (AffineMap.RowLimit - row.Length) / row.Sum(Math.Abs)));
        return (
            Math.Clamp(Math.ILogB(room), 1, AffineMap.MaxShift),
            room >= 2 ? largestWeight : Math.Min(largestWeight, AffineMap.RowLimit / rows[0].Length));
    }

    public static AffineMap Quantize(
        double[][] rows, double[] biases, int largestWeight = short.MaxValue, int outputLimit = short.MaxValue)
    {
        (int shift, int largest) = Scale(rows, largestWeight);
        static short Round(double value) => short.CreateSaturating(Math.Round(value));
        short RoundWeight(double weight) => Round(Math.Clamp(Math.ScaleB(weight, shift), -largest, largest));

        return new AffineMap(
            [.. rows.SelectMany(row => row).Select(RoundWeight)],
            Array.ConvertAll(biases, Round),
            shift,
            outputLimit);
    }

    public static Matrix<double> WeightsOf(AffineMap map) => Matrix<double>.Build.Dense(
        map.OutputCount, map.InputCount, (row, i) => Math.ScaleB(map.Weights[row * map.InputCount + i], -map.Shift));

    /// <summary>A map followed by a transform of its first outputs, as one map.</summary>
    public static AffineMap Compose(AffineMap map, Matrix<double> matrix, Vector<double> offsets)
    {
        Matrix<double> whole = Matrix<double>.Build.DenseIdentity(map.OutputCount);
        whole.SetSubMatrix(0, 0, matrix);
        Vector<double> biases = whole * Vector<double>.Build.Dense(map.OutputCount, row => map.Biases[row]);
        return Quantize(
            (whole * WeightsOf(map)).ToRowArrays(),
            [.. biases.Select((bias, row) => bias + (row < offsets.Count ? offsets[row] : 0))],
            outputLimit: map.OutputLimit);
    }
}
