using Earshot.Acoustics.Observations;
using Earshot.Compensation;
using Earshot.Text;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Diagonal;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>
/// Acoustic training of the papers' scorers, by maximum likelihood. Plain Gaussians over MFCCs first align the takes;
/// each stream then learns its features, if they have anything to learn, and its densities.
/// </summary>
/// <param name="Scorer">That of the first stream.</param>
/// <param name="Method">What is done about the noise, in training and then on the device.</param>
internal sealed record StreamRecipe(
    ScorerKind Scorer, StreamPlan[] Streams, CompensationMethod Method, ScorerSettings Settings)
{
    /// <summary>The one whose shared parts are kept, with the front end that they were learned behind.</summary>
    public StreamMaster? Shared { get; init; }

    /// <summary>More speech for the shared parts. It needs no text.</summary>
    public Clip[] Sentences { get; init; } = [];

    public StreamMaster Train(
        Clip[] clips, Topology topology, Augmenter augmenter, SeedModel? seedModel, IProgressDisplay progress)
    {
        CompensationSettings limits = Shared?.Compensation ?? WordTrainer.Compensation;
        Mixtures prior =
            Shared?.Prior ?? seedModel?.Prior ?? PriorTrainer.Train(clips, limits, Settings.Seed, progress);
        FrontEnd frontEnd = GmmQuantizer.QuantizeFeatures(limits, prior, new Rounder()) with
        {
            UsualCompensation = Method,
            KeepsWaveform = Scorer == ScorerKind.Trees,
        };
        AlignedTakes takes = AlignedTakes.Make(clips, topology, augmenter, frontEnd, Settings.Seed, progress);
        DensityStream[] streams =
            [TrainFirst(takes, augmenter), .. Streams.Skip(1).Select(plan => TrainFurther(plan, takes))];
        var master = new StreamMaster(
            limits,
            prior,
            topology,
            Method,
            streams,
            takes.Hmms.ForwardProbabilities,
            WordTrainer.AcousticScale,
            VerifierTrainer.Untrained(topology.Words.Length, Settings.Seed),
            RescoringWeight: 0,
            ConfidencePriors.WithoutVerifier);
        try
        {
            return (StreamMaster)master.Checked();
        }
        catch (InvalidDataException fault)
        {
            throw new InputException(
                $"the model passes a limit ({fault.Message}); train fewer words, or ask for fewer Gaussians");
        }
    }

    private DensityStream TrainFirst(AlignedTakes takes, Augmenter augmenter)
    {
        FeatureSet features = Shared?.Streams[0].Features ?? takes.Learn(Streams[0].Features);
        TrainingData data = takes.Observe(features);
        IEnumerable<LabelledSpeech> sentences = SentenceLabeller
            .Label(Sentences, augmenter, data.FrontEnd, data.StateCount, Settings.Seed, data.Progress)
            .Select(own => new LabelledSpeech(Observations.Of(own.Frames, features, data.FrontEnd.Math), own.States));
        ScorerSettings settings = Settings with { Shared = Shared?.Streams[0].Densities };
        return new(features, Scorer.Train(data with { Sentences = [.. sentences] }, settings), Streams[0].WeightQ8);
    }

    private DensityStream TrainFurther(StreamPlan plan, AlignedTakes takes)
    {
        FeatureSet features = takes.Learn(plan.Features);
        TrainingData data = takes.Observe(features) with { KeepsAlignments = true };
        return new(features, DiagonalDensities.Train(data, Settings), plan.WeightQ8);
    }
}
