using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Earshot.Tests.Support;

/// <summary>Microphones and lines, as filters of no phase.</summary>
internal static class Channels
{
    /// <summary>Nothing is left 50 Hz beyond either edge.</summary>
    public static short[] BandPass(this short[] samples, double low, double high) =>
        Filter(samples, hertz => Math.Clamp(Math.Min(hertz - low, high - hertz) / 50 + 1, 0, 1));

    /// <summary>From minus to plus so many dB, evenly over the mel scale.</summary>
    public static short[] Tilt(this short[] samples, double decibels) => Filter(samples, hertz =>
        Math.Pow(10, decibels / 20 * (2 * Math.Log(1 + hertz / 700) / Math.Log(1 + 8000.0 / 700) - 1)) / 2);

    private static short[] Filter(short[] samples, Func<double, double> gainAt)
    {
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)samples.Length + 256)];
        Array.ConvertAll(samples, sample => new Complex(sample, 0)).CopyTo(spectrum, 0);
        Fourier.Forward(spectrum);
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            spectrum[bin] *= gainAt((double)Math.Min(bin, spectrum.Length - bin) * Signals.Rate / spectrum.Length);
        }

        Fourier.Inverse(spectrum);
        return Signals.Make(samples.Length, i => spectrum[i].Real);
    }
}
