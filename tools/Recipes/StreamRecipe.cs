using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.ModelFiles;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Diagonal;
using Earshot.Tools.Scorers.Hmm2;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>
/// Acoustic training of the papers' scorers, by maximum likelihood. Plain Gaussians over MFCCs first align the takes;
/// each stream then learns its features, if they have anything to learn, and its densities.
/// </summary>
/// <param name="Scorer">That of the first stream.</param>
/// <param name="Method">What is done about the noise, in training and then on the device.</param>
internal sealed record StreamRecipe(ScorerKind Scorer, StreamPlan[] Streams, CompensationMethod Method, ScorerSettings Settings)
{
    /// <summary>Each clip is heard twice, unless that makes more takes than this. All are kept in memory.</summary>
    private const int UsualExamples = 6000, MostExamples = 20_000;

    /// <summary>A within-state deviation of LDA's features, in a master's units. It leaves room for their means.</summary>
    private const double LdaDeviation = 0.6;

    /// <summary>The one whose shared parts are kept, with the front end that they were learned behind.</summary>
    public StreamMaster? Shared { get; init; }

    /// <summary>More speech for the shared parts. It needs no text.</summary>
    public Clip[] Sentences { get; init; } = [];

    public StreamMaster Train(Clip[] clips, Topology topology, Augmenter augmenter, SeedModel? seedModel, IProgressDisplay progress)
    {
        CompensationSettings limits = Shared?.Compensation ?? WordTrainer.Compensation;
        Mixtures prior = Shared?.Prior ?? seedModel?.Prior ?? PriorTrainer.Train(clips, limits, Settings.Seed, progress);
        FrontEnd frontEnd = GmmQuantizer.QuantizeFeatures(limits, prior, new Rounder()) with
        {
            UsualCompensation = Method,
            KeepsWaveform = Scorer == ScorerKind.Trees,
        };
        var source = new ExampleSource(clips, topology, augmenter, frontEnd, Settings.Seed) { TakesTurns = true };
        int count = Math.Clamp(2 * clips.Length, WordTrainer.FewestExamples, Math.Clamp(clips.Length, UsualExamples, MostExamples));
        (FeatureFrames Frames, Transcript Transcript)[] takes = Shards.Stage(
            "Mixing examples", count, progress, () => source.CreateReader((frames, own) => (frames.Clone(), own)), (read, i) => read(i));
        var aligned = new Takes(new BaumWelch(topology, [.. takes.Select(own => own.Transcript)]), [.. takes.Select(own => own.Frames)], frontEnd, progress);
        DiagonalDensities.Train(aligned.Observe(new(new MfccBlock())), Settings with { Gaussians = 1 });
        (FeatureFrames Frames, int[] States)[] sentences =
            SentenceLabeller.Label(Sentences, augmenter, frontEnd, topology.StateCount, Settings.Seed, progress);
        DensityStream[] streams = [.. Streams.Select((plan, i) =>
        {
            FeatureSet features = Shared?.Streams[0].Features is FeatureSet kept && i == 0 ? kept
                : new([.. plan.Features.Select(kind => aligned.BlockOf(kind, Settings.Seed))]);
            TrainingData data = aligned.Observe(features);
            IDensities densities = i > 0
                ? DiagonalDensities.Train(data with { KeepsAlignments = true }, Settings)
                : Scorer.Train(
                    data with { Sentences = [.. sentences.Select(own => new LabelledSpeech(Observations.Of(own.Frames, features, frontEnd.Math), own.States))] },
                    Settings with { Shared = Shared?.Streams[0].Densities });
            return new DensityStream(features, densities, plan.WeightQ8);
        })];
        var master = new StreamMaster(
            limits,
            prior,
            topology,
            Method,
            streams,
            aligned.Hmms.ForwardProbabilities,
            WordTrainer.AcousticScale,
            VerifierTrainer.Untrained(topology.Words.Length, Settings.Seed),
            RescoringWeight: 0,
            ConfidencePriors.WithoutVerifier);
        return (StreamMaster)master.Checked();
    }

    /// <summary>The takes, with their alignments as those now stand.</summary>
    private sealed record Takes(BaumWelch Hmms, FeatureFrames[] Frames, FrontEnd FrontEnd, IProgressDisplay Progress)
    {
        private FrequencyChains? _formantChain;

        public TrainingData Observe(FeatureSet features) => new(
            Hmms,
            Shards.Map(Frames, () => FrontEnd.Math, (math, own) => Observations.Of(own, features, math)),
            features.Width,
            FrontEnd,
            Progress);

        public IFeatureBlock BlockOf(FeatureKind kind, int seed) => kind switch
        {
            FeatureKind.Lda => FitLda(),
            FeatureKind.Formants or FeatureKind.Subbands => new FormantBlock(
                kind, _formantChain ??= Hmm2Trainer.TrainShared(Observe(new(new Ff2Block())), seed).QuantizeChains(16, new())),
            _ => FeatureKinds.CreateFixed(kind),
        };

        private LdaBlock FitLda()
        {
            Projection projection = Discriminant.Fit(
                Array.ConvertAll(Frames, own => own.Cepstra), Hmms.Alignments, Hmms.Topology.StateCount, LikelihoodTrainer.Context, GmmSet.UsualDimensions).Projection;
            FeatureScale[] scales = [.. Enumerable.Repeat(new FeatureScale(0, LdaDeviation * FeatureSet.Unit), projection.OutputCount)];
            return new LdaBlock(projection.Context, GmmQuantizer.QuantizeProjection(projection, scales, new Rounder()));
        }
    }
}
