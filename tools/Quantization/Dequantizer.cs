using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Quantization;

/// <summary>Dequantisation of an integer model's parts, for training to start from.</summary>
internal static class Dequantizer
{
    public static Mixtures Restore(SpeechPrior prior)
    {
        static float[] Padded(short[] bandsQ8, float padding) =>
        [
            .. bandsQ8.Select(valueQ8 => (float)valueQ8 / Fixed.OneQ8),
            .. Enumerable.Repeat(padding, Frames.BandStride - Frames.BandCount),
        ];

        short[][] meansQ8 = [.. prior.MeansQ8.Chunk(Frames.BandCount)];
        short[][] deviationsQ8 = [.. prior.DeviationsQ8.Chunk(Frames.BandCount)];
        IEnumerable<Gaussian> components = prior.WeightCostsQ8.Select((costQ8, i) => new Gaussian(
            MathF.Exp(-(float)costQ8 / Fixed.OneQ8),
            Padded(meansQ8[i], 0),
            Array.ConvertAll(Padded(deviationsQ8[i], 1), deviation => deviation * deviation)));
        return Mixtures.Of([[.. components]]);
    }

    /// <summary>
    /// The master's own scale is lost, so each feature gets the one that training gives it: a variance of 1 within a
    /// word's state, on average.
    /// </summary>
    public static (Projection Projection, Mixtures Mixtures) Restore(GmmModel model)
    {
        Gaussian[][] states = InIntegerUnits(model.Mixtures);
        Gaussian[] merged = Array.ConvertAll(states[(Topology.PauseState + 1)..], Gaussian.Merge);
        float[] units = [.. merged[0].Variances.Select((_, i) => MathF.Sqrt(merged.Average(own => own.Variances[i])))];

        AffineMap map = model.Projection;
        IEnumerable<float> weights = map.Weights.Chunk(map.InputCount).SelectMany((row, feature) => row
            .Take(Cepstra.StackLength(model.Context))
            .Select(weight => MathF.ScaleB(weight, Cepstra.FractionBits - map.Shift) / units[feature]));

        // A projection has no biases, so the means take them over.
        Gaussian Rescale(Gaussian gaussian) => new(
            gaussian.Weight,
            [.. gaussian.Means.Select((mean, i) => (mean - map.Biases[i]) / units[i])],
            [.. gaussian.Variances.Select((variance, i) => variance / (units[i] * units[i]))]);
        return (
            new Projection(model.Context, new float[Frames.CepstrumCount], [.. weights]),
            Mixtures.Of(Array.ConvertAll(states, state => Array.ConvertAll(state, Rescale))));
    }

    private static Gaussian[][] InIntegerUnits(GmmSet mixtures)
    {
        const float PrecisionUnit = GmmSet.PrecisionUnit;
        float[] logPrecisions = Array.ConvertAll(mixtures.PrecisionsQ15, p => MathF.Log(p / PrecisionUnit));

        // A cost holds the weight, the precisions and a constant, which the weights lose by adding up to 1.
        float[] logWeights =
        [
            .. logPrecisions.Chunk(mixtures.Dimensions)
                .Zip(mixtures.BaseCostsQ8, (own, costQ8) => -(float)costQ8 / Fixed.OneQ8 - own.Sum()),
        ];
        float highest = logWeights.Max();
        var unweighed = new Mixtures(
            mixtures.Dimensions,
            Array.ConvertAll(mixtures.ComponentCounts, count => (int)count),
            Array.ConvertAll(logWeights, logWeight => logWeight - highest),
            Array.ConvertAll(mixtures.Means, mean => (float)mean),
            logPrecisions);
        return Array.ConvertAll(unweighed.ToGaussians(), state => Gaussian.Weigh(state, 1));
    }
}
