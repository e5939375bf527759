namespace Earshot.Tests.Unit.Audio;

public class RangeFitterTests
{
    private const double Step = 1.0 / 32768;

    [Theory]
    [InlineData(Wav.Pcm, 24)]
    [InlineData(Wav.Pcm, 32)]
    [InlineData(Wav.Float, 32)]
    [InlineData(Wav.Float, 64)]
    public void What_16_bits_can_hold_comes_out_as_it_is_however_faint_or_loud(int encoding, int bits) => Assert.All(
        Signals.Extremes.Where(extreme => encoding == Wav.Pcm || extreme.Key is not ("lowest DC" or "clicks")),
        extreme => Assert.Equal(extreme.Value, Fit(extreme.Value.Select(sample => sample * Step), encoding, bits)));

    [Theory]
    [InlineData(0)]
    [InlineData(-0.25)]
    public void A_tone_under_the_last_bit_is_lifted_and_its_offset_is_not(double offset)
    {
        short[] samples = Fit(Tones.Sine(440, 0.4 * Step, 16000, 1).Select(sample => sample + offset), Wav.Pcm, 24);
        Assert.Equal(32 * 0.4 * Step, Tones.Amplitude(samples, 440), tolerance: 0.3 * Step);
        Assert.Equal(offset, samples.Average(sample => sample * Step), tolerance: Step);
    }

    [Fact]
    public void Speech_over_a_faint_background_keeps_its_distance_from_it()
    {
        double[] faint = Tones.Sine(440, 2 * Step, 16000, 1);
        short[] samples = Fit([.. faint, .. Tones.Sine(440, 200 * Step, 16000, 1), .. faint], Wav.Pcm, 24);
        double before = Tones.Amplitude(samples[..16000], 440);

        Assert.Equal(100, Tones.Amplitude(samples[..32000], 440) / before, tolerance: 1);
        Assert.Equal(1, Tones.Amplitude(samples, 440) / before, tolerance: 0.01);
    }

    [Theory]
    [InlineData(Wav.Pcm, 0.5)]
    [InlineData(Wav.Float, 4)]
    public void A_sound_that_swells_past_the_room_there_is_gets_no_click_and_no_clipping(int encoding, double peak)
    {
        double[] tone = Tones.Sine(200, peak, 16000, 2);
        short[] samples = Fit(tone.Select((s, i) => s * Math.Pow(1e-5, Math.Max(1 - i / 8000.0, 0))), encoding, 32);

        Assert.Equal(1, Tones.Amplitude(samples, 200), tolerance: 0.1);
        Assert.InRange(Tones.Amplitude(samples, 600), 0, 0.001);
        Assert.InRange(Tones.Steepest(samples), 0, 2 * Math.Tau * 200 / 16000);
    }

    [Fact]
    public void A_pop_at_the_start_does_not_set_the_gain()
    {
        double[] faint = Tones.Sine(440, 4 * Step, 16000, 1);
        short[] samples = Fit([.. Enumerable.Repeat(-0.5, 400), .. faint.Select(s => s + 0.05)], Wav.Pcm, 24);

        Assert.Equal(16, Tones.Amplitude(samples, 440) / Step, tolerance: 0.5);
        Assert.InRange(Tones.Steepest(samples[401..]), 0, 16 * Step);
    }

    [Fact]
    public void The_gain_comes_back_slowly_after_a_bang()
    {
        double[] faint = Tones.Sine(440, 4 * Step, 16000, 30);
        short[] samples = Fit([.. Tones.Sine(440, 0.99, 16000, 0.1), .. faint], Wav.Pcm, 24);

        Assert.InRange(Tones.Amplitude(samples[..32000], 440) / Step, 4, 5);
        Assert.Equal(16, Tones.Amplitude(samples, 440) / Step, tolerance: 0.5);
    }

    [Fact]
    public void Floating_point_on_the_scale_of_16_bits_is_read_as_those()
    {
        short[] speech = [.. Signals.Make(1000, i => i % 3 - 1), .. Inputs.DriveWord(0)];
        Assert.Equal(speech, Fit(speech.Select(sample => (double)sample), Wav.Float, 32));
        Assert.Equal(0.25, Tones.Amplitude(Fit(Tones.Sine(440, 8192, 16000, 1), Wav.Float, 32), 440), tolerance: 1e-4);
    }

    [Fact]
    public void Damaged_floating_point_samples_are_silence_and_leave_the_level_alone() => Assert.Equal(
        new short[] { 0, 0, 0, 16384 },
        Fit([-1e30, double.NaN, double.PositiveInfinity, 0.5], Wav.Float, 32));

    private static short[] Fit(IEnumerable<double> samples, int encoding, int bits) =>
        Reading.Of(Wav.Encode(samples, encoding, bits, 16000, 1)).Samples;
}
