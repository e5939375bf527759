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
