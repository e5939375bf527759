using Earshot.CommandLine;
using Earshot.Compensation;
using Earshot.Frontend;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Mixing;
using Earshot.Tools.Quantization;
using Earshot.Tools.Rejecting;

namespace Earshot.Tools.Training;

/// <summary>The stages of training, in order. docs/training.md gives the reasons.</summary>
internal static class Trainer
{
    /// <summary>With its margins and at its slowest, a take still fits an utterance.</summary>
    private const int LongestClipSeconds = 24;

    /// <summary>Re-estimation keeps its examples in memory: two takes of each clip, within these limits.</summary>
    private const int FewestExamples = 400;

    private const int MostExamples = 6000;

    /// <summary>Smaller spreads the gradient over more examples; larger dwells on those near the boundary.</summary>
    private const float AcousticScale = 0.15f;

    private static readonly CompensationSettings Compensation =
        new(nBest: 4, largestAttenuationQ8: Quantizer.DecibelsQ8(15), floorDepthQ8: Quantizer.DecibelsQ8(56));

    /// <summary>The models of the words. <see cref="RejectionTrainer"/> then adds doubt to them.</summary>
    public static Master Train(Clip[] clips, Augmenter augmenter, TrainingSettings settings, IProgressDisplay progress)
    {
        Topology topology = PlanTopology(clips, settings);
        Mixtures prior = PriorTrainer.Train(clips, Compensation, settings.Seed, progress);
        var source = new ExampleSource(
            clips, topology, augmenter, Quantizer.QuantizeFeatures(Compensation, prior, new Rounder()), settings.Seed);

        int exampleCount = Math.Clamp(2 * clips.Length, FewestExamples, MostExamples);
        var likelihood = new LikelihoodTrainer(Draw(source, exampleCount, progress), topology);
        likelihood.Train(settings.Gaussians, settings.Seed, progress);

        (Projection projection, var basis) = likelihood.Discriminant;
        var master = new Master(
            Compensation,
            prior,
            topology,
            projection,
            likelihood.Mixtures,
            likelihood.LeaveChances,
            AcousticScale,
            VerifierTrainer.Untrained(topology.Words.Length, settings.Seed),
            Vote: 0,
            Calibration.UsualWeights);
        int stepCount = (int)Math.Ceiling((double)settings.Epochs * clips.Length / DiscriminativeTrainer.BatchSize);
        if (stepCount > 0)
        {
            new DiscriminativeTrainer(master, basis).Train(source, exampleCount, stepCount, progress);
        }

        return master.Checked();
    }

    private static Topology PlanTopology(Clip[] clips, TrainingSettings settings)
    {
        string[] words = [.. clips.SelectMany(clip => clip.Row.Words).Distinct().Order(StringComparer.Ordinal)];
        List<string> faults = [.. clips.Select(clip => FaultOf(clip, settings.StatesPerWord)).OfType<string>()];
        if (words.Length > Topology.MaxWords)
        {
            faults.Add($"the transcripts hold {words.Length} different words; a model can have {Topology.MaxWords}");
        }

        return faults.Count > 0
            ? throw new InputException(string.Join('\n', faults))
            : new Topology(
                words, settings.StatesPerWord, settings.Loop || clips.Any(clip => clip.Row.Words.Length > 1));
    }

    private static string? FaultOf(Clip clip, int statesPerWord)
    {
        double seconds = (double)clip.Samples.Length / Frames.SampleRate;
        int shortest = Frames.Length + Math.Max(statesPerWord, 4) * clip.Row.Words.Length * Frames.Hop;
        string place = clip.Row.Origin is null ? clip.Row.Path : $"{clip.Row.Origin}: {clip.Row.Path}";
        if (seconds > LongestClipSeconds)
        {
            return $"{place}: it lasts {seconds:F0} s; cut it into clips of up to {LongestClipSeconds} s";
        }

        return clip.Samples.Length < shortest
            ? $"{place}: {seconds:F2} s is too short for its words; remove it, or lower --states"
            : null;
    }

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
