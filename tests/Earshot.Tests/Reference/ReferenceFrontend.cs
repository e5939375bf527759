using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Earshot.Tests.Reference;

/// <summary>The front end in double precision, from its definition and with none of the product's tables.</summary>
internal static class ReferenceFrontend
{
    private static readonly double[] CornerHertz = [.. Enumerable.Range(0, 27).Select(i =>
    {
        double low = 2595 * Math.Log10(1 + 130 / 700.0), high = 2595 * Math.Log10(1 + 6800 / 700.0);
        return Math.Round(700 * (Math.Pow(10, (low + i * (high - low) / 26) / 2595) - 1) / 31.25) * 31.25;
    })];

    public static Complex[] Spectrum(IEnumerable<double> samples)
    {
        Complex[] spectrum = [.. samples.Concat(new double[512]).Take(512).Select(sample => new Complex(sample, 0))];
        Fourier.Forward(spectrum, FourierOptions.Matlab);
        return spectrum;
    }

    /// <summary>Raises each clipped sample to the cubic through the two samples on either side of its run.</summary>
    public static double[] Declipped(short[] frame) => [.. frame.Select((sample, i) =>
    {
        int side = Math.Sign(sample);
        bool IsClipped(int at) => at >= 0 && at < frame.Length && side * frame[at] >= 32000;
        int before = i - Enumerable.Range(0, 999).First(step => !IsClipped(i - step));
        int after = i + Enumerable.Range(0, 999).First(step => !IsClipped(i + step));
        if (before == i || before < 1 || after > frame.Length - 2)
        {
            return sample;
        }

        int[] places = [before - 1, before, after, after + 1];
        double cubic = Interpolate.Polynomial(
            places.Select(at => (double)at), places.Select(at => (double)frame[at])).Interpolate(i);
        return side * Math.Clamp(side * cubic, side * sample, 4 * short.MaxValue);
    })];

    /// <summary>Takes a frame with the sample before it.</summary>
    public static double[] Bands(double[] frame)
    {
        double mean = frame[1..].Average();
        Complex[] spectrum = Spectrum(Enumerable.Range(0, 400).Select(i =>
            (frame[i + 1] - mean - 0.97 * (frame[i] - mean)) * (0.54 - 0.46 * Math.Cos(Math.Tau * i / 399))));
        return [.. Enumerable.Range(0, 25).Select(band =>
        {
            (double left, double top, double right) = (CornerHertz[band], CornerHertz[band + 1], CornerHertz[band + 2]);
            double Triangle(double hertz) =>
                Math.Max(0, Math.Min((hertz - left) / (top - left), (right - hertz) / (right - top)));
            return Math.Log(2 / (right - left)
                * Enumerable.Range(0, 256).Sum(bin => Triangle(bin * 31.25) * Math.Pow(spectrum[bin].Magnitude, 2)));
        })];
    }

    public static double[] Cepstra(double[] bands) => [.. Enumerable.Range(0, 16).Select(i =>
        Math.Sqrt((i == 0 ? 1 : 2) / 25.0) * (1 + 11 * Math.Sin(Math.PI * i / 22))
        * bands.Select((band, j) => band * Math.Cos(Math.PI * i * (j + 0.5) / 25)).Sum())];
}
