using Earshot.Enhancement;
using Earshot.Tests.Reference;

namespace Earshot.Tests.Unit.Core.Enhancement;

public class AdaptiveFilterTests
{
    private const int Seconds = 6;

    /// <summary>The driver speaks, and the volume falls by 10 dB after 4 s.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.02, 50)]
    [InlineData(2, 0.05)]
    public void It_cancels_as_its_double_precision_twin_does(double level, double pathGain)
    {
        short[] played = EchoScene.Music(Seconds).Scaled(level);
        short[] nearEnd = Inputs.Drive.Scaled(0.1 * level * pathGain);
        var scene = new EchoScene { DelayMs = 20, Volume = time => pathGain * (time < 4 ? 1 : 0.3) };
        short[] microphone = scene.Record(played, nearEnd);

        (short[] output, short[] expected, double[] residualErrors) = CancelTwice(microphone, played);

        Assert.All(Enumerable.Range(1, Seconds - 1), second =>
        {
            double removed = EchoScene.RemovedDb(microphone, expected, nearEnd, second, second + 1);
            Assert.InRange(removed, 18, 60);
            Assert.Equal(removed, EchoScene.RemovedDb(microphone, output, nearEnd, second, second + 1), tolerance: 0.7);
        });
        Assert.InRange(EchoScene.RemovedDb(microphone, output, expected, 0, Seconds), 40, 120);
        Assert.InRange(residualErrors.Average(Math.Abs), 0, 0.15);
    }

    /// <summary>Also gives how many nats the two expect the residual to differ by, in each bin of each block.</summary>
    private static (short[] Output, short[] Expected, double[] ResidualErrors) CancelTwice(
        short[] microphone, short[] played)
    {
        var fft = new WideFft();
        var input = new SpectrumHistory(Blocks.PartitionCount, fft);
        (var filter, var twin) =
            (new AdaptiveFilter([input], fft, Inputs.Gaussians.FrontEnd.Math), new ReferenceAdaptiveFilter());
        (short[] output, List<double> expected, List<double> errors) = (new short[played.Length], [], []);
        (microphone, played) = ([0, .. microphone], [0, .. played]);
        for (int start = 0; start < output.Length; start += Blocks.Length)
        {
            short[] block = microphone[start..(start + Blocks.Length + 1)];
            bool isInflated = start / Blocks.Length is >= 2 and < 8;
            input.NextBlockQ3.Clear();
            PreEmphasis.Add(played.AsSpan(start), input.NextBlockQ3);
            expected.AddRange(
                twin.Cancel(Array.ConvertAll(input.NextBlockQ3.ToArray(), q3 => q3 / 8.0), block, isInflated));

            input.Advance(hasSound: true);
            filter.UpdateInputPowers();
            filter.Estimate(block, isLocked: true);
            if (isInflated)
            {
                filter.InflateVariances(shareQ15: 1 << 15, isSure: true);
            }

            filter.Adapt();
            filter.Subtract(block.AsSpan(1), output.AsSpan(start));
            errors.AddRange(Enumerable.Range(4, start < Signals.Rate ? 0 : 200)
                .Select(bin => filter.ResidualQ8[bin] / 256.0 - Math.Log(64 * twin.Residual[bin])));
        }

        return (output, Signals.Make(output.Length, i => expected[i]), [.. errors]);
    }
}
