using Earshot.Tools.Mixing;

namespace Earshot.Tests.Tools;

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

    [Fact]
    public void Convolution_adds_delayed_copies() =>
        Assert.Equal([1, 2, 10, 20], Waveform.Convolve([1, 2, 0, 0], [1, 0, 10]));

    [Fact]
    public void Faster_speech_is_shorter_and_higher()
    {
        float[] faster = Waveform.ChangeSpeed(Tone(400, 1, 8004), 1.25);
        Assert.Equal(6400, faster.Length);
        Assert.All(faster.Index(), sample =>
            Assert.Equal(Math.Sin(Math.Tau * (500 * sample.Index + 400) / 16000), sample.Item, 0.001));
    }

    private static float[] Tone(double hertz, double amplitude, int length) =>
        [.. Enumerable.Range(0, length).Select(i => (float)(amplitude * Math.Sin(Math.Tau * hertz * i / 16000)))];
}
