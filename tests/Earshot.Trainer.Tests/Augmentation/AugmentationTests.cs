using Earshot.Tools.Augmentation;
using Earshot.Trainer.Augmentation;

namespace Earshot.Trainer.Tests.Augmentation;

public sealed class AugmentationTests
{
    private const int Rate = Signals.Rate;

    [Theory]
    [InlineData(0.6)]
    [InlineData(1.3)]
    public void A_change_of_tempo_keeps_the_pitch_and_the_level(double tempo)
    {
        float[] changed = Tempo.Change(Tone(_ => 1), tempo), middle = changed[1000..(1000 + Rate / 2)];

        Assert.Equal((int)(Rate / tempo), changed.Length);
        Assert.InRange(middle.Zip(middle.Skip(1)).Count(pair => pair.First < 0 && pair.Second >= 0), 109, 111);
        Assert.Equal(0.5, middle.Average(sample => sample * sample), 0.01);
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
