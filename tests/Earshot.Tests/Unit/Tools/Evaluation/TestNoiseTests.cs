using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Unit.Tools.Evaluation;

public class TestNoiseTests
{
    [Theory]
    [InlineData("sweep", 1)]
    [InlineData("chirp", 2.2)]
    public void A_swing_spans_20_dB_and_only_a_chirp_speeds_up(string name, double speedUp)
    {
        float[] gains = [.. Enumerable.Repeat(1f, 100 * Signals.Rate)];
        TestNoise.Synthetic.Single(noise => noise.Name == name).Swing(gains, new Random(1));
        int[] crossings = [.. Enumerable.Range(1, gains.Length - 1).Where(i => gains[i - 1] < 1 && gains[i] >= 1)];

        Assert.Equal(10, 20 * Math.Log10(gains.Max()), tolerance: 0.01);
        Assert.Equal(-10, 20 * Math.Log10(gains.Min()), tolerance: 0.01);
        Assert.Equal(speedUp, (double)(crossings[1] - crossings[0]) / (crossings[^1] - crossings[^2]), tolerance: 0.25);
    }

    [Fact]
    public void A_rectangular_swing_is_at_each_end_half_of_the_time()
    {
        float[] gains = [.. Enumerable.Repeat(1f, 100 * Signals.Rate)];
        TestNoise.Synthetic.Single(noise => noise.Name == "rectangular").Swing(gains, new Random(1));
        var shares = gains.CountBy(gain => Math.Round(20 * Math.Log10(gain))).OrderBy(own => own.Key).ToArray();

        Assert.Equal([-10, 10], shares.Select(own => own.Key));
        Assert.Equal(0.5, (double)shares[0].Value / gains.Length, tolerance: 0.04);
    }
}
