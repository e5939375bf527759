using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.ModelFiles;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Quantization;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Diagonal;
using Earshot.Tools.Scorers.Hmm2;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>The takes that a paper's scorer is trained on, with their alignments as those now stand.</summary>
internal sealed record AlignedTakes(
    BaumWelch Hmms, FeatureFrames[] Frames, FrontEnd FrontEnd, int Seed, IProgressDisplay Progress)
{
    /// <summary>Each clip is heard twice up to the first number of takes, and once up to the second.</summary>
    private const int UsualTakes = 6000, MostTakes = 20_000;

    /// <summary>The deviation of LDA's features within a state, in a master's units, at which the means fit.</summary>
    private const double LdaDeviation = 0.6;

    /// <summary>The one chain that finds the formants.</summary>
    private FrequencyChains FormantChain =>
        field ??= Hmm2Trainer.TrainShared(Observe(new(new Ff2Block())), Seed).QuantizeChains(bits: 16, new Rounder());

    /// <summary>Makes the takes, and aligns them by single Gaussians over MFCCs.</summary>
    public static AlignedTakes Make(
        Clip[] clips, Topology topology, Augmenter augmenter, FrontEnd frontEnd, int seed, IProgressDisplay progress)
    {
        var source = new ExampleSource(clips, topology, augmenter, frontEnd, seed) { TakesTurns = true };
        (FeatureFrames Frames, Transcript Transcript)[] examples = Shards.Stage(
            "Mixing examples",
            Math.Clamp(2 * clips.Length, WordTrainer.FewestExamples, Math.Clamp(clips.Length, UsualTakes, MostTakes)),
            progress,
            () => source.CreateReader((frames, transcript) => (frames.Clone(), transcript)),
            (read, i) => read(i));
        var hmms = new BaumWelch(topology, Array.ConvertAll(examples, own => own.Transcript));
        var takes = new AlignedTakes(hmms, Array.ConvertAll(examples, own => own.Frames), frontEnd, seed, progress);
        DiagonalDensities.Train(takes.Observe(new(new MfccBlock())), new() { Gaussians = 1, Seed = seed });
        return takes;
    }

    public TrainingData Observe(FeatureSet features) => new(
        Hmms,
        Shards.Map(Frames, () => FrontEnd.Math, (math, own) => Observations.Of(own, features, math)),
        features.Width,
        FrontEnd,
        Progress);

    /// <summary>Features of these kinds, with whatever they have to learn.</summary>
    public FeatureSet Learn(FeatureKind[] kinds) => new(Array.ConvertAll(kinds, kind => kind switch
    {
        FeatureKind.Lda => FitLda(),
        FeatureKind.Formants or FeatureKind.Subbands => new FormantBlock(kind, FormantChain),
        _ => FeatureKinds.CreateFixed(kind),
    }));

    private LdaBlock FitLda()
    {
        const int Context = LikelihoodTrainer.Context, Width = GmmSet.UsualDimensions;
        Cepstra[] cepstra = Array.ConvertAll(Frames, own => own.Cepstra);
        Discriminant lda = Discriminant.Fit(cepstra, Hmms.Alignments, Hmms.Topology.StateCount, Context, Width);
        FeatureScale[] scales = [.. Enumerable.Repeat(new FeatureScale(0, LdaDeviation * FeatureSet.Unit), Width)];
        return new LdaBlock(Context, GmmQuantizer.QuantizeProjection(lda.Projection, scales, new Rounder()));
    }
}
