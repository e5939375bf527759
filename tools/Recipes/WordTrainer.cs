using Earshot.Compensation;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>The stages of training, in order. docs/training.md gives the reasons.</summary>
internal static class WordTrainer
{
    /// <summary>Re-estimation keeps its examples in memory: two takes of each clip, within these limits.</summary>
    private const int FewestExamples = 400;

    private const int MostExamples = 6000;

    /// <summary>However few its clips, a word is heard in enough noises to fill about two Gaussians a state.</summary>
    private const int ExamplesPerWord = 70;

    /// <summary>Smaller spreads the gradient over more examples; larger dwells on those near the boundary.</summary>
    private const float AcousticScale = 0.15f;

    private static readonly CompensationSettings Compensation =
        new(nBest: 4, largestAttenuationQ8: Decibels.ToQ8(15), floorDepthQ8: Decibels.ToQ8(56));

    /// <summary>The models of the words. <see cref="RejectionTrainer"/> then adds doubt to them.</summary>
    public static Master Train(
        Clip[] clips,
        Topology topology,
        Augmenter augmenter,
        SeedModel? seedModel,
        TrainingSettings settings,
        IProgressDisplay progress)
    {
        Mixtures prior = seedModel?.Prior ?? PriorTrainer.Train(clips, Compensation, settings.Seed, progress);
        var source = new ExampleSource(
            clips, topology, augmenter, Quantizer.QuantizeFeatures(Compensation, prior, new Rounder()), settings.Seed);

        double wordsPerClip = clips.Average(clip => clip.Row.Words.Length);
        int forWords = seedModel is null ? 0 : (int)(ExamplesPerWord * topology.Words.Length / wordsPerClip);
        int exampleCount = Math.Clamp(Math.Max(2 * clips.Length, forWords), FewestExamples, MostExamples);
        var likelihood = new LikelihoodTrainer(Draw(source, exampleCount, progress), topology, seedModel);
        likelihood.Train(settings.Gaussians, settings.Seed, progress);

        var master = new Master(
            Compensation,
            prior,
            topology,
            likelihood.Projection,
            likelihood.Mixtures,
            likelihood.LeaveChances,
            AcousticScale,
            VerifierTrainer.Untrained(topology.Words.Length, settings.Seed),
            RescoringWeight: 0,
            seedModel is null ? LogisticRegression.UsualWeights : SeedModel.CueWeights(wordsPerClip));
        int stepCount = (int)Math.Ceiling((double)settings.Epochs * clips.Length / DiscriminativeTrainer.BatchSize);
        if (stepCount > (seedModel is null ? 0 : DiscriminativeTrainer.WarmUpSteps))
        {
            new DiscriminativeTrainer(master, likelihood.Basis).Train(source, exampleCount, stepCount, progress);
        }

        if (seedModel is not null)
        {
            master = master with { Mixtures = seedModel.AddFiller(master.Mixtures), LullFrames = LongestLull(clips) };
        }

        return master.Checked();
    }

    /// <summary>Each transcript counts with its median take, so that one hesitation delays no result.</summary>
    private static int LongestLull(Clip[] clips) => clips
        .GroupBy(clip => clip.Row.Text, Cropping.LongestLull)
        .Max(lulls => lulls.Order().ElementAt(lulls.Count() / 2));

    private static Example[] Draw(ExampleSource source, int count, IProgressDisplay progress)
    {
        progress.Begin("Mixing examples", count);
        var examples = new Example[count];
        Shards.Run(Shards.Create(source.CreateReader), count, (read, i) =>
        {
            Example example = read(i);
            examples[i] = example with { Cepstra = example.Cepstra.Clone() };
            progress.Step();
        });
        return examples;
    }
}
