using Earshot.Audio.Conversion;

namespace Earshot.Tests.Unit.Audio;

public class AmplifierTests
{
    [Fact]
    public void Blocks_of_any_length_and_gain_are_within_a_tenth_of_a_step_of_the_plain_filter()
    {
        var random = new Random(1);
        var amplifier = new Amplifier { Offset = 0.25 };
        double offset = amplifier.Offset;
        float[] gains = [1, 1, 0.5f, 3, 32, 32];
        float former = 1;
        for (int length = 1; length < 350; length++)
        {
            float gain = gains[random.Next(gains.Length)];
            float[] input = [.. Enumerable.Range(0, length).Select(_ => 0.25f + 0.02f * random.NextSingle())];
            float[] output = [.. input];
            amplifier.Amplify(output, former, gain);
            for (int i = 0; i < length; i++)
            {
                double faded = gain + (former - gain) * Math.Max(1 - i / 32.0, 0);
                offset += Math.Tau * 10 / Signals.Rate * (input[i] - offset);
                Assert.Equal(faded * input[i] - Math.Max(faded - 1, 0) * offset, output[i], tolerance: 0.1 / 32768);
            }

            former = gain;
        }
    }
}
