using Earshot.Compensation;
using Earshot.Noise;
using Earshot.Noise.Estimators;

namespace Earshot.Tests.Reference;

/// <summary>Jiang's two estimates of steady noise, in double precision and with the exact integral.</summary>
internal static class ReferenceSteadyNoise
{
    public static Normal[] FirstFrames(double[][] frames) => Fit(band =>
    {
        double[] values = [.. frames.Take(FirstFramesEstimator.FrameCount).Select(frame => frame[band])];
        return (values.Average(), values.Average(value => value * value));
    });

    /// <param name="frames">The noisy bands.</param>
    /// <param name="prior">Clean speech.</param>
    /// <param name="levelUnder">The speech's level, given the noise.</param>
    public static Normal[] Em(double[][] frames, SpeechPrior prior, Func<Normal[], double> levelUnder)
    {
        Normal[] noise = FirstFrames(frames);
        for (int iteration = 0; iteration < EmEstimator.Iterations; iteration++)
        {
            double level = levelUnder(noise);
            Normal[] relative = Array.ConvertAll(noise, own => new Normal(own.Mean - level, own.Deviation));
            var moments = Array.ConvertAll(frames, frame => Expect(Bands.Each(b => frame[b] - level), relative, prior));
            noise = Array.ConvertAll(
                Fit(band => (moments.Average(own => own[band].Mean), moments.Average(own => own[band].Square))),
                own => new Normal(own.Mean + level, own.Deviation));
        }

        return noise;
    }

    /// <summary>E[n | y] and E[n² | y].</summary>
    private static (double Mean, double Square)[] Expect(double[] bands, Normal[] noise, SpeechPrior prior)
    {
        int[] chosen = ReferenceMmse.Choose(bands, noise, prior, EmEstimator.NBest);
        var parts = Array.ConvertAll(chosen, k => bands
            .Select((y, band) => ReferenceMmse.Integrate(y, noise[band], Normal.Of(prior.Components[k], band)))
            .ToArray());
        double[] shares = Bands.Shares(
            [.. chosen.Zip(parts, (k, part) => prior.WeightCostsQ8[k] / 256.0 + part.Sum(band => band.Cost))]);
        return
        [
            .. bands.Select((y, band) => (
                parts.Zip(shares, (part, share) => share * (y - part[band].Attenuation)).Sum(),
                parts.Zip(shares, (part, share) =>
                    share * (Math.Pow(y - part[band].Attenuation, 2) + part[band].Variance)).Sum())),
        ];
    }

    private static Normal[] Fit(Func<int, (double Mean, double Square)> momentsOf) =>
    [
        .. Enumerable.Range(0, 25).Select(momentsOf).Select(own => new Normal(own.Mean, Math.Clamp(
            Math.Sqrt(own.Square - own.Mean * own.Mean),
            NoiseTracker.LowestDeviationQ8 / 256.0,
            NoiseTracker.HighestDeviationQ8 / 256.0))),
    ];
}
