using Earshot.Acoustics.Tied;
using Earshot.CommandLine;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Compiling;
using Earshot.Tools.Corpus;
using Earshot.Tools.Grammars;

namespace Earshot.Tools.Bridging;

/// <summary>The stages of making a <see cref="Bridge"/>, in order. docs/compiling.md gives the reasons.</summary>
internal sealed class BridgeRecipe(MixtureImport import, Lexicon lexicon, IProgressDisplay progress)
{
    private const int MostGrammars = 300;

    /// <summary>One speaker in this many is kept from the network, to calibrate the confidence on.</summary>
    private const int HeldOutOneIn = 8;

    private readonly TiedMixtureModel _plain = import.Keep(import.AllStates, PlainBridge.Create(import), frameStep: 1);

    /// <summary>The parts of the clips that can be aligned.</summary>
    public AlignedClip[] Align(Clip[] clips)
    {
        progress.Begin("Aligning", clips.Length);
        var aligned = new AlignedClip[clips.Length][];
        var chains = new PhoneChains(import.Model, PathCosts.Aligning);
        Shards.Run(Shards.Create(() => new Aligner(_plain, chains, lexicon)), clips.Length, (aligner, i) =>
        {
            aligned[i] = [.. aligner.Align(clips[i])];
            progress.Step();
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
        Bridge bridge = Bridge.Plain(import);
        if (stepCount > 0)
        {
            bridge = bridge with
            {
                Features = BridgeTrainer.Train(training, import, _plain, augmenter, stepCount, seed, progress),
            };
        }

        return new ConfidenceTrainer(heldOut, lexicon, augmenter)
            .Train(new Compiler(import, bridge), Math.Min(heldOut.Length, MostGrammars), seed, progress);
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
