using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Tools.Quantization;

/// <summary>The lookup tables that every model carries, so that the device needs no floating point.</summary>
internal static class ModelTables
{
    private const double LowestHertz = 130;
    private const double HighestHertz = 6800;
    private const double BinHertz = (double)Frames.SampleRate / Frames.FftSize;
    private const double PreEmphasis = 0.97;
    private const double Lifter = 22;
    private const int DctWeightBits = 12;

    public static LogMath Math { get; } = new(
        Tabulate(
            1 << LogMath.MantissaBits, i => (ushort)Round(double.Log(1 + (i + 0.5) / (1 << LogMath.MantissaBits)), 16)),
        Tabulate(LogMath.ExpTableLength, i => (ushort)Round(double.Exp(-(double)i / Fixed.OneQ8), 15)),
        FitCurve(x => double.Log(1 + double.Exp(-x)), 8),
        FitCurve(x => -double.Log(1 - double.Exp(-x) / 2), 8),
        FitCurve(x => 1 / (1 + double.Exp(x)), 8));

    public static Curve GridCostQ7 { get; } =
        FitCurve(x => double.Log((MmseIntegral.Reach + 8) / (MmseIntegral.Reach + x)), 7);

    public static MfccTables Mfcc { get; } = new(
        new FrameWindow(Tabulate(Frames.Length, i => FractionQ15(Hamming(i)))),
        new RealFft(Tabulate(Frames.FftSize, i => FractionQ15(double.CosPi(2.0 * i / Frames.FftSize)))),
        MelFilters(),
        Dct());

    private static double MelStep => (Mel(HighestHertz) - Mel(LowestHertz)) / (Frames.BandCount + 1);

    /// <summary>The band whose top lies at a frequency, or a fraction between two.</summary>
    public static double BandOf(double hertz) => (Mel(hertz) - Mel(LowestHertz)) / MelStep - 1;

    private static double Mel(double hertz) => double.Log(1 + hertz / 700);

    private static T[] Tabulate<T>(int count, Func<int, T> valueAt) => [.. Enumerable.Range(0, count).Select(valueAt)];

    private static int Round(double value, int fractionBits) => (int)double.Round(double.ScaleB(value, fractionBits));

    private static short FractionQ15(double value) =>
        (short)int.Clamp(Round(value, 15), -short.MaxValue, short.MaxValue);

    private static double Hamming(int i) => 0.54 - 0.46 * double.CosPi(2.0 * i / (Frames.Length - 1));

    /// <summary>
    /// Chords of a convex curve all lie above it, so each knot but the first is lowered by half their sag.
    /// </summary>
    private static Curve FitCurve(Func<double, double> function, int fractionBits)
    {
        const double Step = (double)(1 << Curve.StepBits) / Fixed.OneQ8;
        return new Curve(Tabulate(Curve.KnotCount, i =>
        {
            double x = i * Step;
            double sag = i == 0 ? 0 : (function(x - Step) - 2 * function(x) + function(x + Step)) / 8;
            return (byte)Round(function(x) - sag / 2, fractionBits);
        }));
    }

    /// <summary>
    /// Triangles of unit area whose corners are rounded to bins, as CMU Sphinx builds them by default.
    /// </summary>
    private static MelFilterbank MelFilters()
    {
        int[] corners = Tabulate(
            Frames.BandCount + 2, i => Round(700 * (double.Exp(Mel(LowestHertz) + i * MelStep) - 1) / BinHertz, 0));

        var bands = new MelBand[Frames.BandCount];
        var rootWeightsQ15 = new List<short>();
        for (int band = 0; band < bands.Length; band++)
        {
            (int left, int top, int right) = (corners[band], corners[band + 1], corners[band + 2]);
            int binCount = (right - left - 1 + Simd.IntLanes - 1) & -Simd.IntLanes;
            double[] weights = Tabulate(binCount, i =>
                double.Max(0, double.Min((i + 1.0) / (top - left), (right - left - i - 1.0) / (right - top))));
            double gain = 2 / ((right - left) * BinHertz);
            double floor = gain * weights.Select((weight, i) => weight * RoundingNoise(left + 1 + i)).Sum();
            bands[band] = new MelBand(
                (short)(left + 1),
                (short)binCount,
                (short)Round(double.Log(gain), 8),
                (short)Round(double.Log(floor), 8));
            rootWeightsQ15.AddRange(weights.Select(weight => FractionQ15(double.Sqrt(weight))));
        }

        return new MelFilterbank(bands, [.. rootWeightsQ15]);
    }

    /// <summary>The power in one bin of white noise with variance 1/12, after pre-emphasis and the window.</summary>
    private static double RoundingNoise(int bin) =>
        Tabulate(Frames.Length, Hamming).Sum(weight => weight * weight) / 12
        * (1 + PreEmphasis * PreEmphasis - 2 * PreEmphasis * double.CosPi(2.0 * bin / Frames.FftSize));

    /// <summary>The orthonormal DCT-II, with the lifter folded in.</summary>
    private static AffineMap Dct()
    {
        short[] weights = Tabulate(Frames.CepstrumCount * Frames.BandStride, index =>
        {
            (int cepstrum, int band) = int.DivRem(index, Frames.BandStride);
            double scale = double.Sqrt((cepstrum == 0 ? 1.0 : 2.0) / Frames.BandCount)
                * (1 + Lifter / 2 * double.SinPi(cepstrum / Lifter));
            double weight = band < Frames.BandCount
                ? scale * double.CosPi(cepstrum * (band + 0.5) / Frames.BandCount)
                : 0;
            return (short)Round(weight, DctWeightBits);
        });
        return new AffineMap(
            weights, new short[Frames.CepstrumCount], DctWeightBits + 8 - Cepstra.FractionBits, AffineMap.InputLimit);
    }
}
