using Earshot.Audio.Conversion;

namespace Earshot.Tests.Unit.Audio;

public class ResamplerTests
{
    [Theory]
    [InlineData(8000, 3400, -60)]
    [InlineData(11025, 4600, -60)]
    [InlineData(15999, 6800, -50)]
    [InlineData(22050, 6800, -60)]
    [InlineData(32000, 6800, -60)]
    [InlineData(44100, 6800, -60)]
    [InlineData(44101, 6800, -50)]
    [InlineData(48000, 6800, -60)]
    [InlineData(80000, 6800, -60)]
    [InlineData(96000, 6800, -60)]
    [InlineData(176400, 6800, -60)]
    [InlineData(383999, 6800, -50)]
    public void The_highest_tone_that_is_kept_comes_out_as_if_sampled_at_16_kHz(int rate, int hertz, int errorDecibels)
    {
        short[] samples = Resample(Tones.Sine(hertz, 0.5, rate, 1), rate);
        double[] ideal = Tones.Sine(hertz, 0.5 * 32768, 16000, 1);
        var errors = new Errors();
        for (int i = 100; i < ideal.Length - 100; i++)
        {
            errors.Add(samples[i] - ideal[i]);
        }

        double allowed = 0.5 * 32768 * Math.Pow(10, errorDecibels / 20.0);
        errors.AssertWithin(rms: allowed, worst: 2 * allowed);
    }

    [Theory]
    [InlineData(22050, 9200)]
    [InlineData(44100, 9200)]
    [InlineData(48000, 9200)]
    [InlineData(48000, 15000)]
    public void Nothing_folds_onto_the_bands(int rate, int hertz)
    {
        // The loud tone keeps the faint remainder from being lifted.
        double[] both = [.. Tones.Sine(hertz, 0.5, rate, 1).Zip(Tones.Sine(300, 0.1, rate, 1), (a, b) => a + b)];
        Assert.InRange(Tones.Amplitude(Resample(both, rate), 16000 - hertz), 0, 0.0005);
    }

    [Theory]
    [InlineData(22050)]
    [InlineData(32000)]
    [InlineData(44100)]
    [InlineData(48000)]
    public void The_filter_is_closed_by_60_dB_between_those_tones_too(int rate)
    {
        SincFilters filters = SincFilters.For(rate);
        float[] weights = filters.Weights[..filters.Taps].ToArray();
        for (double hertz = 9200; hertz < rate / 2; hertz += 25)
        {
            double turn = Math.Tau * hertz / rate;
            double gain = weights.Select((weight, tap) => weight * Math.Cos(turn * (tap - filters.MiddleTap))).Sum();
            Assert.InRange(gain, -0.001, 0.001);
        }
    }

    [Theory]
    [InlineData(4000)]
    [InlineData(4049)]
    [InlineData(11025)]
    [InlineData(16001)]
    [InlineData(32000)]
    [InlineData(44100)]
    [InlineData(48000)]
    [InlineData(64000)]
    [InlineData(112000)]
    [InlineData(383999)]
    [InlineData(384000)]
    public void A_DC_offset_of_any_length_stays_flat_from_its_first_sample_to_its_last(int rate) => Assert.All(
        [0, 1, 2, rate / 50 - 1, rate / 50, rate / 50 + 1, rate / 7],
        frames => Assert.Equal(
            Enumerable.Repeat((short)8192, (int)Math.Ceiling(frames * 16000.0 / rate)),
            Resample([.. Enumerable.Repeat(0.25, frames)], rate)));

    private static short[] Resample(double[] samples, int rate) =>
        Reading.Of(Wav.Encode(samples, Wav.Pcm, 32, rate, 1)).Samples;
}
