using Earshot.FixedPoint;

namespace Earshot.Tools.Quantization;

/// <summary>Rounds an affine map to integers.</summary>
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
}
