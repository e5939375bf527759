using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Grammars;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>The training recipe: from recordings to a finished master, making up for what few of them lack.</summary>
internal sealed class Recipe(TrainingSettings settings, Action<string> warn)
{
    /// <summary>A master whose words are not trained again.</summary>
    public Master? Kept { get; init; }

    public (string Path, Grammar Content)? Grammar { get; init; }

    public Sound[] Noises { get; init; } = [];

    public Sound[] Rooms { get; init; } = [];

    /// <summary>The clips have passed <see cref="ClipCheck"/>.</summary>
    public Master Train(Clip[] clips, Clip[] others, IProgressDisplay progress)
    {
        SeedModel? seedModel = SeedModel.For(clips);
        Topology topology = Kept?.Topology ?? TopologyPlanner.Plan(clips, settings, byLength: seedModel is not null);
        Phrases? recorded = settings.Loop ? null : PhrasePlanner.FromFolders(clips, topology);
        Phrases? allowed = Grammar is var (path, grammar) ? PhrasePlanner.FromGrammar(path, grammar, topology, warn)
            : Kept is null ? recorded
            : Kept.Phrases;
        if (seedModel is not null)
        {
            clips = Array.ConvertAll(clips, Crop);
        }
        else if (Noises is [] || others is [])
        {
            warn("with so many takes nothing is borrowed; give --noise and --other for a model that is left listening");
        }

        bool combinesWords =
            Grammar is null ? settings.Loop && seedModel is not null : allowed is { HasSeveralWords: true };
        if (combinesWords)
        {
            clips = [.. clips, .. Concatenation.Make(clips, new Random(settings.Seed))];
            (topology, recorded) = (new Topology(topology.Words, topology.StateCounts, isLoop: true), null);
        }

        Augmenter augmenter = CreateAugmenter(clips, seedModel);
        Master master = Kept ?? WordTrainer.Train(clips, topology, augmenter, seedModel, settings, progress);

        // The recordings need not be phrases of the grammar, and the verifier must hear them as they were said.
        master = master with { Topology = topology, Phrases = recorded };
        return RejectionTrainer.Train(master, clips, others, augmenter, seedModel, settings, progress) with
        {
            Phrases = allowed,
        };
    }

    private Clip Crop(Clip clip)
    {
        if (!Cropping.HasSpeech(clip))
        {
            warn($"{clip.Row.Path}: no speech stands out in it; record it again");
        }

        return Cropping.Crop(clip);
    }

    private Augmenter CreateAugmenter(Clip[] clips, SeedModel? seedModel)
    {
        var random = new Random(settings.Seed);
        return new Augmenter(
            clips,
            seedModel is not null && Noises is [] ? StandIns.Noises(random) : Noises,
            seedModel is not null && Rooms is [] ? StandIns.Rooms(random) : Rooms,
            random);
    }
}
