using System.Numerics;

namespace Earshot.Tests.Unit.Audio;

/// <summary>Makes and measures sine waves. Full scale is 1.</summary>
internal static class Tones
{
    public static double[] Sine(double hertz, double amplitude, int rate, double seconds) =>
        [.. Enumerable.Range(0, (int)(seconds * rate)).Select(i => amplitude * Math.Sin(Math.Tau * hertz * i / rate))];

    /// <summary>Of one frequency in 16 kHz samples, over the half second that ends a quarter before they do.</summary>
    public static double Amplitude(short[] samples, double hertz) => Enumerable.Range(samples.Length - 12000, 8000)
        .Select(i => Complex.FromPolarCoordinates(samples[i] / 32768.0, Math.Tau * hertz * i / Signals.Rate))
        .Aggregate(Complex.Add).Magnitude / 4000;

    /// <summary>The largest step from one sample to the next, which a click exceeds.</summary>
    public static double Steepest(short[] samples) =>
        samples.Zip(samples[1..], (sample, next) => Math.Abs(next - sample)).Max() / 32768.0;
}
