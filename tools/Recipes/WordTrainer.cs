using Earshot.Compensation;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>
/// Acoustic training of whole-word GMM-HMMs: its stages, in order. docs/training.md gives the reasons.
/// </summary>
internal static class WordTrainer
{
    /// <summary>Re-estimation keeps its examples in memory: two takes of each clip, within these limits.</summary>
    public const int FewestExamples = 400;

    private const int MostExamples = 6000;

    /// <summary>However few its clips, a word is heard in enough noises to fill about two Gaussians a state.</summary>
    private const int ExamplesPerWord = 70;

    /// <summary>Smaller spreads the gradient over more examples; larger dwells on those near the boundary.</summary>
    public const float AcousticScale = 0.15f;

    public static readonly CompensationSettings Compensation =
        new(nBest: 4, largestAttenuationQ8: Decibels.ToQ8(15), floorDepthQ8: Decibels.ToQ8(56));

    /// <summary>The models of the words. <see cref="RejectionTrainer"/> then adds doubt to them.</summary>
    public static GmmMaster Train(
        Clip[] clips,
        Topology topology,
        Augmenter augmenter,
        SeedModel? seedModel,
        TrainingSettings settings,
        IProgressDisplay progress)
    {
        Mixtures prior = seedModel?.Prior ?? PriorTrainer.Train(clips, Compensation, settings.Seed, progress);
        FrontEnd frontEnd = GmmQuantizer.QuantizeFeatures(Compensation, prior, new Rounder());
        if (seedModel is not null)
        {
            SeedFile.Require(SeedFile.FingerprintOf(frontEnd), "training from few takes", "train the seed model again");
        }

        var source = new ExampleSource(clips, topology, augmenter, frontEnd, settings.Seed);
        double wordsPerClip = clips.Average(clip => clip.Row.Words.Length);
        int forWords = seedModel is null ? 0 : (int)(ExamplesPerWord * topology.Words.Length / wordsPerClip);
        int exampleCount = Math.Clamp(Math.Max(2 * clips.Length, forWords), FewestExamples, MostExamples);
        Example[] examples =
            Shards.Stage("Mixing examples", exampleCount, progress, source.CreateReader, (read, i) => read(i).Copy());
        var likelihood = new LikelihoodTrainer(examples, topology, seedModel);
        likelihood.Train(settings.Gaussians, settings.Seed, progress);

        var master = new GmmMaster(
            Compensation,
            prior,
            topology,
            likelihood.Projection,
            likelihood.Mixtures,
            likelihood.ForwardProbabilities,
            AcousticScale,
            VerifierTrainer.Untrained(topology.Words.Length, settings.Seed),
            RescoringWeight: 0,
            seedModel is null ? ConfidencePriors.Usual : ConfidencePriors.FewTakes(wordsPerClip));
        int stepCount = (int)Math.Ceiling((double)settings.Epochs * clips.Length / DiscriminativeTrainer.BatchSize);
        if (stepCount > (seedModel is null ? 0 : DiscriminativeTrainer.WarmUpSteps))
        {
            new DiscriminativeTrainer(master, likelihood.Basis).Train(source, exampleCount, stepCount, progress);
        }

        if (seedModel is not null)
        {
            master = master with { Mixtures = seedModel.AddFiller(master.Mixtures) };
        }

        return (GmmMaster)master.Checked();
    }
}
