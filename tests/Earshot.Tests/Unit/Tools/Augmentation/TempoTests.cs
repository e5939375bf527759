using Earshot.Tools.Augmentation;

namespace Earshot.Tests.Unit.Tools.Augmentation;

public class TempoTests
{
    private const int Rate = Signals.Rate;

    [Theory]
    [InlineData(0.6)]
    [InlineData(1.3)]
    public void A_change_of_tempo_keeps_the_pitch_and_the_level(double tempo)
    {
        float[] tone = [.. Enumerable.Range(0, Rate).Select(i => MathF.Sin(MathF.Tau * 220 * i / Rate))];

        float[] changed = Tempo.Change(tone, tempo), middle = changed[1000..(1000 + Rate / 2)];

        Assert.Equal((int)(Rate / tempo), changed.Length);
        Assert.InRange(middle.Zip(middle.Skip(1)).Count(pair => pair.First < 0 && pair.Second >= 0), 109, 111);
        Assert.Equal(0.5, middle.Average(sample => sample * sample), 0.01);
    }
}
