using Earshot.Compensation;
using Earshot.Noise.Estimators;
using static Earshot.Noise.Estimators.ProximalEstimator;

namespace Earshot.Tests.Reference;

/// <summary>Yao's eq. 1.12 to 1.21 in double precision, with the product's tuning.</summary>
internal sealed class ReferenceProximal(Normal[] start, TrackerSettings settings)
{
    private readonly double[] _noise = Bands.Each(band => start[band].Mean);
    private readonly double[] _noiseCurvature = Bands.Each(_ => NoiseCurvatureQ16 / 65536.0);
    private readonly double[] _channelCurvature = Bands.Each(_ => ChannelCurvatureQ16 / 65536.0);

    public double[] Channel { get; } = new double[25];

    public (Normal[] Speech, double Probability)[] Weigh(double[] bands, SpeechPrior prior)
    {
        double[] flat = Bands.Each(band => bands[band] - Channel[band]);
        Normal[] noise = [.. Enumerable.Range(0, 25).Select(FlatNoise)];
        int[] chosen = ReferenceMmse.Choose(flat, noise, prior, PriorPosteriors.NBest);
        Normal[][] speech = Array.ConvertAll(chosen, k => Normal.Of(prior.Components[k]));
        double CostOf(Normal[] own) => own
            .Select((sound, band) => ReferenceSequential.Linearize(flat[band], sound, noise[band]))
            .Sum(fit => ReferenceSequential.Cost(fit.Error, fit.Variance));
        double[] costs = [.. chosen.Zip(speech, (k, own) => prior.WeightCostsQ8[k] / 256.0 + CostOf(own))];
        return [.. speech.Zip(Bands.Shares(costs))];
    }

    /// <summary>Returns the noise.</summary>
    public double[] Update(double[] bands, (Normal[] Speech, double Probability)[] posteriors)
    {
        for (int band = 0; band < 25; band++)
        {
            var fits = Array.ConvertAll(posteriors, each => (
                Fit: ReferenceSequential.Linearize(bands[band] - Channel[band], each.Speech[band], FlatNoise(band)),
                each.Probability));

            // The first derivative of ln b, and minus the second, for each Gaussian.
            (double, double, double)[] Derivatives(Func<double, double> slopeOf) =>
            [
                .. from each in fits
                   let slope = slopeOf(each.Fit.Share)
                   let g = each.Fit.Error / each.Fit.Variance
                   select (each.Probability, g * slope, slope * slope / each.Fit.Variance - g * slope * (1 - slope)),
            ];
            _noise[band] += Step(
                Derivatives(share => share), ref _noiseCurvature[band], settings.ForgettingQ15,
                LowestNoiseCurvatureQ16);
            Channel[band] += Step(
                Derivatives(share => 1 - share), ref _channelCurvature[band], ChannelForgettingQ15,
                ChannelCurvatureQ16);
        }

        return [.. _noise];
    }

    private Normal FlatNoise(int band) => new(_noise[band] - Channel[band], start[band].Deviation);

    private double Step(
        (double Probability, double First, double Second)[] terms,
        ref double curvature,
        int forgettingQ15,
        long lowestQ16)
    {
        const double LargestStep = ProximalParameter.LargestStepQ8 / 256.0;
        (double beta, double lowest) = (settings.RelaxationQ8 / 256.0, lowestQ16 / 65536.0);
        double slope = terms.Sum(term => term.Probability * term.First);
        curvature =
            Math.Max(curvature * forgettingQ15 / 32768 + terms.Sum(term => term.Probability * term.Second), lowest);
        double likelihood =
            terms.Sum(term => term.Probability * (term.Second - term.First * term.First)) + slope * slope;
        return Math.Clamp(
            slope / Math.Max(beta * curvature + (1 - beta) * likelihood, lowest), -LargestStep, LargestStep);
    }
}
