using Earshot.Arithmetic;

namespace Earshot.Tools.Quantization;

/// <summary>Rounds an affine map to integers.</summary>
internal static class MapQuantizer
{
    /// <summary>With the largest shift at which each weight fits its range, and each row's sum fits 32 bits.</summary>
    public static AffineMap Quantize(
        double[][] rows, double[] biases, int largestWeight = short.MaxValue, int outputLimit = short.MaxValue)
    {
        double room = rows.Min(row =>
            Math.Min(largestWeight / row.Max(Math.Abs), (AffineMap.RowLimit - row.Length) / row.Sum(Math.Abs)));
        int shift = Math.Clamp(Math.ILogB(room), 1, AffineMap.MaxShift);
        static short Round(double value) => short.CreateSaturating(Math.Round(value));

        return new AffineMap(
            [.. rows.SelectMany(row => row).Select(weight => Round(Math.ScaleB(weight, shift)))],
            Array.ConvertAll(biases, Round),
            shift,
            outputLimit);
    }
}
