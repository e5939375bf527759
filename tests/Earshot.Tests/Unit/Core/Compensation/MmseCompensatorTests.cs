using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Tests.Reference;

namespace Earshot.Tests.Unit.Core.Compensation;

public class MmseCompensatorTests
{
    private static readonly FrontEnd Features = Model.BuiltIn.FrontEnd;

    [Theory]
    [InlineData(1, 0.08, 0.7)]
    [InlineData(4, 0.12, 0.8)]
    [InlineData(int.MaxValue, 0.15, 1.2)]
    public void The_estimate_matches_the_reference(int nBest, double rmsDecibels, double worstDecibels)
    {
        var compensator = new MmseCompensator(Features.Prior, Features.Math, Features.GridCostQ7, nBest);
        short[] ownQ8 = new short[Frames.BandStride];
        double limit = Features.Settings.LargestAttenuationQ8 / 256.0;
        var decibels = new Errors();
        foreach ((short[] bandsQ8, short[] noiseQ8, short[] deviationQ8) in FramesAroundEachWord())
        {
            compensator.Estimate(new NoisyFrame(bandsQ8, noiseQ8, deviationQ8), ownQ8);

            Normal[] noise = [.. Stages.FromQ8(noiseQ8).Zip(Stages.FromQ8(deviationQ8), (m, d) => new Normal(m, d))];
            double[] reference = ReferenceMmse.Attenuations(Stages.FromQ8(bandsQ8), noise, Features.Prior, nBest);
            foreach ((double exact, double own) in reference.Zip(Stages.FromQ8(ownQ8)))
            {
                decibels.Add(Errors.DecibelsPerNat * (Math.Min(own, limit) - Math.Min(exact, limit)));
            }
        }

        decibels.AssertWithin(rmsDecibels, worstDecibels);
    }

    [Fact]
    public void The_selector_returns_the_cheapest_components_in_order()
    {
        var random = new Random(1);
        var selector = new ComponentSelector(Features.Prior, 5);
        var noise = new BandGaussian();
        for (int trial = 0; trial < 100; trial++)
        {
            short[] bandsQ8 = random.Shorts(Frames.BandStride, -2000, 0);
            noise.Set(random.Shorts(32, -3000, -1000), random.Shorts(32, 72, 384), Features.Math);
            int[] costsQ8 = new int[Features.Prior.Components.Length];
            Features.Prior.Selection.ScoreScalar(bandsQ8, noise, costsQ8);
            IEnumerable<int> sorted = Enumerable.Range(0, costsQ8.Length).OrderBy(k => costsQ8[k]);
            Assert.Equal(sorted.Take(5), selector.Select(bandsQ8, noise).ToArray());
        }
    }

    /// <summary>
    /// They are kept in a file, because the worst error hangs on near ties between components, and so would move with
    /// any tuning of the noise's estimate.
    /// </summary>
    private static IEnumerable<(short[] BandsQ8, short[] NoiseQ8, short[] DeviationQ8)> FramesAroundEachWord() =>
        from line in File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Unit/Core/Compensation/noisy-frames.txt"))
            .Skip(1)
        let parts = Array.ConvertAll(line.Split(' '), short.Parse).Chunk(Frames.BandCount)
            .Select(part => (short[])[.. part, .. new short[Frames.BandStride - Frames.BandCount]]).ToArray()
        select (parts[0], parts[1], parts[2]);
}
