using Earshot.Compensation;
using Earshot.Features;
using Earshot.Tools.Corpus;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Training;

/// <summary>EM training of the compensator's clean-speech GMM, on the bands of the clips as recorded.</summary>
internal static class PriorTrainer
{
    /// <summary>The cost of choosing the N best grows with this.</summary>
    public const int Doublings = 6;

    private const int IterationsPerSize = 4;
    private const int MostClips = 3000;

    /// <summary>In nats. Other speakers and microphones lie further from a component than its own frames do.</summary>
    private const float LowestDeviation = 0.5f;

    public static Mixtures Train(Clip[] clips, CompensationSettings settings, int seed, IProgressDisplay progress)
    {
        (var random, Clip[] shuffled) = (new Random(seed), [.. clips]);
        random.Shuffle(shuffled);
        var extractor = new FeatureExtractor(
            GmmQuantizer.QuantizeFeatures(settings, Mixtures.Standard(1, Frames.BandStride), new Rounder()),
            new RecognizerOptions { Compensation = CompensationMethod.None });
        IEnumerable<short[]> bandsQ8 = shuffled.Take(MostClips).SelectMany(clip => extractor.NoisyBands(clip.Samples));
        return Fit([.. bandsQ8.Select(FeatureExtractor.ToNats)], Doublings, random, progress);
    }

    /// <summary>2^<paramref name="doublings"/> Gaussians for padded bands, in nats.</summary>
    public static Mixtures Fit(float[][] frames, int doublings, Random random, IProgressDisplay progress)
    {
        progress.Begin("Mixture of the bands", (doublings + 1) * IterationsPerSize);
        Mixtures prior = Mixtures.Standard(1, Frames.BandStride);
        for (int doubling = 0; doubling <= doublings; doubling++)
        {
            prior = MixtureEstimation.Split(prior, _ => 1 << doubling, random);
            for (int iteration = 0; iteration < IterationsPerSize; iteration++)
            {
                MixtureStatistics[] shards = Shards.Create(() => new MixtureStatistics(prior));
                Shards.Run(shards, frames.Length, (statistics, i) => statistics.Add(0, frames[i], 1));
                prior = MixtureEstimation.Reestimate(MixtureStatistics.Drain(shards), LowestDeviation);
                progress.Step();
            }
        }

        progress.Note($"{prior.LogWeights.Length} Gaussians from {frames.Length} frames");
        return prior;
    }
}
