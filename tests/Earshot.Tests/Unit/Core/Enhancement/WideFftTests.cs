using System.Numerics;
using Earshot.Enhancement;
using MathNet.Numerics.IntegralTransforms;

namespace Earshot.Tests.Unit.Core.Enhancement;

public class WideFftTests
{
    private const int Size = WideFft.Size;

    [Theory]
    [MemberData(nameof(Signals.ExtremeNames), MemberType = typeof(Signals))]
    public void The_largest_samples_give_the_double_precision_spectrum_and_come_back(string name)
    {
        int[] samples = Array.ConvertAll(Signals.Extremes[name][4000..][..Size], sample => sample << 4);
        Complex[] expected = Array.ConvertAll(samples, sample => new Complex(sample, 0));
        Fourier.Forward(expected, FourierOptions.Matlab);
        (var fft, int[] spectrum, int[] back) = (new WideFft(), new int[Spectrum.Length], new int[Size]);

        fft.Forward(samples, spectrum);
        fft.Inverse(spectrum, back);

        // The bins reach 2²⁸, so this is 127 dB under them.
        Assert.All(Enumerable.Range(0, Spectrum.BinCount), bin => Assert.InRange(
            (new Complex(spectrum[bin], spectrum[Spectrum.Imaginary + bin]) - (bin > Size / 2 ? 0 : expected[bin]))
                .Magnitude,
            0,
            120));
        Assert.All(samples.Zip(back), pair => Assert.InRange(pair.Second - pair.First, -2, 2));
    }

    /// <summary>
    /// The gradient constraint does this to each partition all day, also in bins that nothing corrects.
    /// </summary>
    [Fact]
    public void Rounding_leaves_no_bias_that_would_pile_up_in_a_bin()
    {
        var random = new Random(1);
        (var fft, int[] samples, int[] back) = (new WideFft(), new int[Size], new int[Spectrum.Length]);
        long[] errors = new long[Spectrum.Length];
        for (int trial = 0; trial < 2000; trial++)
        {
            int[] spectrum = new int[Spectrum.Length];
            for (int bin = 1; bin < Size / 2; bin++)
            {
                (spectrum[bin], spectrum[Spectrum.Imaginary + bin]) =
                    (random.Next(-9999, 9999), random.Next(-9999, 9999));
            }

            fft.Inverse(spectrum, samples);
            fft.Forward(samples, back);
            errors = [.. errors.Select((error, i) => error + back[i] - spectrum[i])];
        }

        Assert.All(errors, error => Assert.InRange(error / 2000.0, -1, 1));
    }

    [Fact]
    public void The_inverse_takes_any_spectrum_within_its_limit()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            // Each part has the sign that adds most to one sample.
            int peakAt = random.Next(Size);
            (int[] spectrum, int[] samples, double expected) = (new int[Spectrum.Length], new int[Size], 0);
            for (int bin = 1; bin < Size / 2; bin++)
            {
                (double sin, double cos) = Math.SinCos(Math.Tau * bin * peakAt / Size);
                (spectrum[bin], spectrum[Spectrum.Imaginary + bin]) = (Math.Sign(cos) << 28, -Math.Sign(sin) << 28);
                expected += (Math.Abs(cos) + Math.Abs(sin)) * (1 << 29) / Size;
            }

            new WideFft().Inverse(spectrum, samples);

            Assert.Equal(expected, samples[peakAt], tolerance: 200);
        }
    }
}
