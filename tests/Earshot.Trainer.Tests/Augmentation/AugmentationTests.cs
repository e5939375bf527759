using Earshot.Tools.Augmentation;
using Earshot.Trainer.Augmentation;

namespace Earshot.Trainer.Tests.Augmentation;

public sealed class AugmentationTests
{
    private const int Rate = Signals.Rate;

    [Fact]
    public void A_comb_filter_adds_one_echo_within_a_millisecond()
    {
        float[] response = [1, .. new float[99]];

        Recorder.Comb(response, new Random(1));

        Assert.Equal(1, response[0]);
        Assert.InRange(Assert.Single(response[1..], sample => sample != 0), 0.6, 1);
        Assert.Equal(0, Waveform.Peak(response.AsSpan(Rate / 1000)));
    }

    [Fact]
    public void Automatic_gain_narrows_the_range_between_loud_and_soft()
    {
        float[] samples = Tone(i => i < Rate / 4 ? 1 : 0.01f);

        Recorder.ControlGain(samples, new Random(1));

        float loud = Waveform.Peak(samples.AsSpan((Rate / 8)..(Rate / 5)));
        Assert.InRange(loud / Waveform.Peak(samples.AsSpan(^1000..)), 1, 60);
    }

    private static float[] Tone(Func<int, float> amplitude) =>
        [.. Enumerable.Range(0, Rate).Select(i => amplitude(i) * MathF.Sin(MathF.Tau * 220 * i / Rate))];
}
