using Earshot.Enhancement;

namespace Earshot.Tests.Unit.Core.Enhancement;

public class FractionalDelayTests
{
    [Theory]
    [InlineData(200)]
    [InlineData(3000)]
    [InlineData(6500)]
    public void A_tone_is_read_between_its_samples_and_emphasised_to_within_45_dB(double hertz)
    {
        double ToneAt(double time) => 30000 * Math.Sin(Math.Tau * hertz * time / Signals.Rate);

        var delay = new FractionalDelay();
        int[] blockQ3 = new int[Blocks.Length];
        foreach (int fractionQ20 in (int[])[0, 1, 5000, 300_000, 1 << 19, 900_001, (1 << 20) - 1])
        {
            delay.Set(fractionQ20);
            delay.Apply(Signals.Make(FractionalDelay.InputLength, i => ToneAt(i - FractionalDelay.Lead)), blockQ3);

            double[] expected = [.. Enumerable.Range(0, Blocks.Length).Select(i => i + fractionQ20 / 1048576.0)
                .Select(time => ToneAt(time) - 7 / 8.0 * ToneAt(time - 1))];
            double tolerance = expected.Max() / 178;
            Assert.All(expected.Zip(blockQ3), pair => Assert.Equal(pair.First, pair.Second / 8.0, tolerance));
        }
    }
}
