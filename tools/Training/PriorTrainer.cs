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
    public static Mixtures Fit(float[][] frames, int doublings, Random random, IProgressDisplay progress) =>
        MixtureEstimation.Fit(frames, 1 << doublings, IterationsPerSize, LowestDeviation, random, progress);
}
