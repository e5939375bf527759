using Earshot.Acoustics;
using Earshot.Acoustics.Tied;
using Earshot.Automata;
using Earshot.Compiling;
using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Compiling;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Bridging;

/// <summary>The recipe of a <see cref="Bridge"/>: its stages, in order. docs/compiling.md gives the reasons.</summary>
internal sealed class BridgeRecipe(MixtureImport import, Lexicon lexicon, IProgressDisplay progress)
{
    /// <summary>One speaker in this many is kept from the network, to calibrate the confidence on.</summary>
    private const int HeldOutOneIn = 8;

    private readonly Bridge _plain = Bridge.Plain(import);

    private TiedMixtureModel AllStates => field ??= import.Keep(import.AllStates, _plain.Features, frameStep: 1);

    /// <summary>The parts of the clips that can be aligned.</summary>
    public AlignedClip[] Align(Clip[] clips)
    {
        var chains = new PhoneChains(import.Model, PathCosts.Aligning);
        var aligner = new Aligner(chains, lexicon, chains.Noises);
        (FeatureExtractor Extractor, IAcousticScorer Scorer) Create() =>
            (new(_plain.FrontEnd), AllStates.CreateScorer(_plain.FrontEnd.Math));
        AlignedClip[][] aligned = Shards.Stage("Aligning", clips.Length, progress, Create, (own, i) =>
        {
            AlignedClip? whole = aligner.Align(clips[i], () =>
            {
                own.Scorer.Load(own.Extractor.Extract(clips[i].Samples));
                return own.Scorer;
            });
            return whole?.KnownRuns(lexicon.Has).ToArray() ?? [];
        });
        return aligned.SelectMany(parts => parts).ToArray() is [_, ..] some
            ? some
            : throw new InputException("no recording fits its transcript; check that the dictionary has their words");
    }

    public Bridge Learn(AlignedClip[] clips, Augmenter augmenter, int epochs, int seed)
    {
        (AlignedClip[] training, AlignedClip[] heldOut) = Split(clips);
        long frameCount = training.Sum(clip => clip.Words.Sum(word => (long)word.End.Value - word.Start.Value));
        int stepCount = (int)Math.Ceiling((double)epochs * frameCount / BridgeTrainer.BatchFrames);
        FeatureBridge features = stepCount == 0
            ? _plain.Features
            : BridgeTrainer.Train(training, new(import, _plain), AllStates, augmenter, stepCount, seed, progress);
        Bridge bridge = _plain with { Features = features };
        Model Compile(FiniteStateGrammar grammar, int[][][] pronunciations, LoopWeights weights) =>
            new Compiler(import, bridge with { Weights = weights }).Compile(grammar, pronunciations);

        var calibration = new ConfidenceTrainer(heldOut, lexicon, augmenter);
        return bridge with { Weights = calibration.Train(Compile, bridge.Weights, seed, progress) };
    }

    /// <summary>
    /// Speakers are counted in order, so each manifest gives its share. A clip without one stands alone.
    /// </summary>
    internal static (AlignedClip[] Training, AlignedClip[] HeldOut) Split(AlignedClip[] clips)
    {
        ILookup<bool, AlignedClip> parts = clips
            .GroupBy(each => each.Clip.Row.Speaker is [_, ..] speaker ? speaker : each.Clip.Row.Path)
            .SelectMany((own, i) => own.Select(clip => (IsHeldOut: i % HeldOutOneIn == HeldOutOneIn / 2, clip)))
            .ToLookup(each => each.IsHeldOut, each => each.clip);
        return parts.Count < 2 ? (clips, clips) : ([.. parts[false]], [.. parts[true]]);
    }
}
