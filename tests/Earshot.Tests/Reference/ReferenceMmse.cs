using Earshot.Compensation;

namespace Earshot.Tests.Reference;

/// <summary>The MMSE estimate in double precision, on a grid so fine and wide that it is exact.</summary>
internal static class ReferenceMmse
{
    private const double Step = 0.05;

    /// <summary>For t = x − n from −36 to 36: y − x and y − n.</summary>
    private static readonly (double Speech, double Noise)[] Grid =
        [
            .. Enumerable.Range(-720, 1441)
                .Select(i => (Math.Log(1 + Math.Exp(-i * Step)), Math.Log(1 + Math.Exp(i * Step)))),
        ];

    /// <summary>−ln p(y | k), leaving out 2π; E[y − x | y, k]; and its variance.</summary>
    public static (double Cost, double Attenuation, double Variance) Integrate(double y, Normal speech, Normal noise)
    {
        double[] costs = Array.ConvertAll(Grid, point => speech.Cost(y - point.Speech) + noise.Cost(y - point.Noise));
        double lowest = costs.Min(), total = 0, attenuation = 0, square = 0;
        for (int i = 0; i < Grid.Length; i++)
        {
            double weight = costs[i] - lowest < 30 ? Math.Exp(lowest - costs[i]) : 0;
            total += weight;
            attenuation += weight * Grid[i].Speech;
            square += weight * Grid[i].Speech * Grid[i].Speech;
        }

        double mean = attenuation / total;
        return (lowest - Math.Log(total * Step), mean, square / total - mean * mean);
    }

    /// <summary>The <paramref name="nBest"/> components that explain the louder source best.</summary>
    public static int[] Choose(double[] bands, Normal[] noise, SpeechPrior prior, int nBest)
    {
        Normal Speech(int k, int band) => Normal.Of(prior.Components[k], band);
        Normal Louder(int k, int band) => Speech(k, band).Mean > noise[band].Mean ? Speech(k, band) : noise[band];
        return
        [
            .. Enumerable.Range(0, prior.Components.Length)
                .OrderBy(k => prior.WeightCostsQ8[k] / 256.0 + bands.Select((y, band) => Louder(k, band).Cost(y)).Sum())
                .Take(nBest),
        ];
    }

    /// <summary>y − x̂ over those.</summary>
    public static double[] Attenuations(double[] bands, Normal[] noise, SpeechPrior prior, int nBest)
    {
        int[] chosen = Choose(bands, noise, prior, nBest);
        var parts = Array.ConvertAll(chosen, k =>
            bands.Select((y, band) => Integrate(y, Normal.Of(prior.Components[k], band), noise[band])).ToArray());
        double[] shares = Bands.Shares(
            [.. chosen.Zip(parts, (k, part) => prior.WeightCostsQ8[k] / 256.0 + part.Sum(band => band.Cost))]);
        return Bands.Each(band => parts.Zip(shares, (part, share) => share * part[band].Attenuation).Sum());
    }
}

internal readonly record struct Normal(double Mean, double Deviation)
{
    private readonly double _logDeviation = Math.Log(Deviation);

    public static Normal Of(BandGaussian gaussian, int band) =>
        new(gaussian.MeanQ8(band) / 256.0, gaussian.DeviationQ8(band) / 256.0);

    public static Normal[] Of(BandGaussian gaussian) => [.. Enumerable.Range(0, 25).Select(band => Of(gaussian, band))];

    public double Cost(double value) => (value - Mean) * (value - Mean) / (2 * Deviation * Deviation) + _logDeviation;
}
