using Earshot.Compensation;
using Earshot.Noise.Estimators;

namespace Earshot.Tests.Reference;

/// <summary>One particle's extended Kalman filter in double precision.</summary>
internal sealed record ReferenceParticle(double[] Mean, double[] Variance, int Component, double Cost)
{
    public static ReferenceParticle At(Normal[] noise, int component) =>
        new(Bands.Each(band => noise[band].Mean), Bands.Each(_ => Particle.FirstVarianceQ16 / 65536.0), component, 0);

    public ReferenceParticle Hear(double[] bands, int component, SpeechPrior prior, Normal[] start)
    {
        (double[] mean, double[] variance, double cost) = (new double[25], new double[25], 0);
        for (int band = 0; band < 25; band++)
        {
            (double error, double slope, double own) = ReferenceSequential.Linearize(
                bands[band], Normal.Of(prior.Components[component], band),
                new Normal(Mean[band], start[band].Deviation));
            double predicted =
                Math.Min(Variance[band] + Particle.DriftQ16 / 65536.0, Particle.HighestVarianceQ16 / 65536.0);
            double innovation = own + slope * slope * predicted;
            double gain = predicted * slope / innovation;
            (mean[band], variance[band]) = (Mean[band] + gain * error, (1 - gain * slope) * predicted);
            cost += ReferenceSequential.Cost(error, innovation);
        }

        return new ReferenceParticle(mean, variance, component, cost);
    }
}

/// <summary>
/// Yao's chapter 2 in double precision. It draws its own random numbers, so it agrees only as two runs do.
/// </summary>
internal sealed class ReferenceParticles
{
    private readonly Random _random;
    private readonly Normal[] _start;
    private readonly SpeechPrior _prior;
    private readonly double[] _weights;
    private ReferenceParticle[] _particles;

    public ReferenceParticles(Normal[] start, SpeechPrior prior, int seed)
    {
        (_start, _prior, _random) = (start, prior, new Random(seed));
        _weights = Bands.Shares(Array.ConvertAll(prior.WeightCostsQ8, costQ8 => costQ8 / 256.0));
        _particles =
            [.. Enumerable.Range(0, ParticleEstimator.Count).Select(_ => ReferenceParticle.At(start, Pick(_weights)))];
    }

    /// <summary>Returns the noise.</summary>
    public double[] Update(double[] bands)
    {
        ReferenceParticle Draw(ReferenceParticle parent) => parent.Hear(
            bands, _random.Next(256) < ParticleEstimator.StayQ8 ? parent.Component : Pick(_weights), _prior, _start);

        ReferenceParticle[] drawn = Array.ConvertAll(_particles, Draw);
        double[] copies = [.. Bands.Shares([.. drawn.Select(own => own.Cost)]).Select(share => share * drawn.Length)];
        List<int> sources = [.. copies.SelectMany((count, i) => Enumerable.Repeat(i, (int)count))];
        while (sources.Count < drawn.Length)
        {
            sources.Add(Pick([.. copies.Select(count => count % 1)]));
        }

        _particles =
        [
            .. from source in sources
               let rival = Draw(_particles[source])
               select _random.NextDouble() < Math.Exp(drawn[source].Cost - rival.Cost) ? rival : drawn[source],
        ];
        return Bands.Each(band => _particles.Average(particle => particle.Mean[band]));
    }

    private int Pick(double[] weights) => MathNet.Numerics.Distributions.Categorical.Sample(_random, weights);
}
