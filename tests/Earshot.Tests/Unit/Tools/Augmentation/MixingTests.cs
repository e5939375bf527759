using Earshot.Tools.Augmentation;

namespace Earshot.Tests.Unit.Tools.Augmentation;

public class MixingTests
{
    [Fact]
    public void SNR_counts_only_active_speech_and_only_the_telephone_band()
    {
        float[] speech = [.. new float[512 * 20], .. Tone(1000, 0.5, 512 * 10)];
        float[] noise = [.. Tone(2000, 0.1, 16000).Zip(Tone(60, 0.8, 16000), (heard, rumble) => heard + rumble)];
        Assert.Equal(0.5, new SnrMeter().NoiseGain(speech, noise, 20), tolerance: 0.01);
    }

    [Fact]
    public void A_loop_runs_forwards_and_backwards()
    {
        float[] looped = new float[9];
        Waveform.Loop([1, 2, 3], 1, looped);
        Assert.Equal([2, 3, 3, 2, 1, 1, 2, 3, 3], looped);
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(5, 1)]
    [InlineData(10, 100)]
    [InlineData(1000, 64)]
    [InlineData(1000, 65)]
    public void Convolution_adds_delayed_copies(int length, int taps)
    {
        var random = new Random(1);
        float[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextSingle() - 0.5f)];
        float[] samples = Draw(length), response = Draw(taps);

        float[] result = Convolution.Apply(samples, response);

        Assert.Equal(length, result.Length);
        Assert.All(result.Index(), sample => Assert.Equal(
            response.Take(sample.Index + 1).Select((gain, delay) => gain * samples[sample.Index - delay]).Sum(),
            sample.Item,
            tolerance: 1e-5));
    }

    [Fact]
    public void Faster_speech_is_shorter_and_higher()
    {
        float[] faster = Waveform.ChangeSpeed(Tone(400, 1, 8004), 1.25);
        Assert.Equal(6400, faster.Length);
        Assert.All(faster.Index(), sample =>
            Assert.Equal(Math.Sin(Math.Tau * (500 * sample.Index + 400) / 16000), sample.Item, 0.001));
    }

    [Fact]
    public void Muffling_keeps_the_rumble_and_takes_off_the_hiss()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            float[] rumble = Tone(40, 1, 3200), hiss = Tone(5000, 1, 3200);
            Channel.Muffle(rumble, new Random(seed));
            Channel.Muffle(hiss, new Random(seed));

            Assert.Equal(1, Waveform.Peak(rumble.AsSpan(1600..)), tolerance: 0.01);
            Assert.InRange(Waveform.Peak(hiss.AsSpan(1600..)), 0, 0.05);
        }
    }

    [Fact]
    public void A_gate_passes_loud_sound_and_turns_faint_sound_down()
    {
        float[] samples = [.. Tone(1000, 1, 3200), .. Tone(1000, 0.01, 3210)];
        Dynamics.Gate(samples, depthDecibels: 20, slope: 1);

        Assert.Equal(1, Waveform.Peak(samples.AsSpan(160..3200)), tolerance: 1e-4);
        Assert.Equal(0.001, Waveform.Peak(samples.AsSpan(4800..)), tolerance: 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(1000)]
    public void A_gate_leaves_silence_silent(int length)
    {
        float[] samples = new float[length];
        Dynamics.Gate(samples, depthDecibels: 20, slope: 1);
        Assert.Equal(new float[length], samples);
    }

    [Fact]
    public void Stress_moves_the_level_smoothly_within_its_limits()
    {
        float[] gains = [.. Enumerable.Repeat(1f, 100_000)];
        Dynamics.Stress(gains, decibels: 6, new Random(1));

        Assert.InRange(gains.Min(), 0.5, 0.6);
        Assert.InRange(gains.Max(), 1.8, 2);
        Assert.InRange(gains.Zip(gains[1..], (gain, next) => Math.Abs(next - gain)).Max(), 0, 0.001);
    }

    private static float[] Tone(double hertz, double amplitude, int length) =>
        [.. Enumerable.Range(0, length).Select(i => (float)(amplitude * Math.Sin(Math.Tau * hertz * i / 16000)))];
}
