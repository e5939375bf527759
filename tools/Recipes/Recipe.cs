using Earshot.Automata;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>The training recipe: from recordings to a finished master, making up for what few of them lack.</summary>
internal sealed class Recipe(TrainingSettings settings, Action<string> warn)
{
    /// <summary>Fewer hold more detail, and leave less room for saying a word faster than it was recorded.</summary>
    private const double GaussianStateFrames = 3, PrototypeStateFrames = 5;

    /// <summary>Within a phrase, a word may be twice as fast as alone.</summary>
    private const double PrototypeStateFramesInPhrases = 6;

    /// <summary>
    /// Of each word. A mean of takes that were said in different ways fits none of them, so a few are also kept apart.
    /// Each costs the device as much as a word.
    /// </summary>
    private const int MostExemplars = 4;

    /// <summary>The one whose embeddings new words are learned on. Null learns Gaussians.</summary>
    public NetworkMaster? Network { get; init; }

    /// <summary>That of a paper's scorer; null for the network or the usual Gaussians.</summary>
    public StreamRecipe? Streams { get; init; }

    /// <summary>A master whose words are not trained again.</summary>
    public Master? Kept { get; init; }

    public (string Path, FiniteStateGrammar Content)? Grammar { get; init; }

    public Sound[] Noises { get; init; } = [];

    public Sound[] Rooms { get; init; } = [];

    /// <summary>Null if there is neither talk nor music to put behind the takes.</summary>
    public Backgrounds? Behind { get; init; }

    /// <summary>It hears no noise but what is given, since the papers compare training with and without.</summary>
    private bool IsPaperScorer => Streams is not null || Kept is StreamMaster;

    private double StateFrames => Network is null ? GaussianStateFrames
        : Grammar is not null || settings.Loop ? PrototypeStateFramesInPhrases
        : PrototypeStateFrames;

    /// <summary>The clips have passed <see cref="ClipCheck"/>.</summary>
    public Master Train(Clip[] clips, Clip[] others, IProgressDisplay progress)
    {
        TakeCount takes = TakeCount.Of(clips);
        bool borrows =
            IsPaperScorer ? takes.Independence == 0 : !takes.IsAmple || Network is not null || Kept is PrototypeMaster;
        Topology topology = Kept?.Topology ?? TopologyPlanner.Plan(clips, settings, borrows ? StateFrames : null);
        Phrases? recorded = settings.Loop ? null : PhrasePlanner.FromFolders(clips, topology);
        Phrases? allowed = Grammar is var (path, grammar) ? PhrasePlanner.FromGrammar(path, grammar, topology, warn)
            : Kept is null ? recorded
            : Kept.Phrases;
        if (borrows)
        {
            clips = Array.ConvertAll(clips, Crop);
        }

        if ((IsPaperScorer || !borrows) && (Noises is [] || others is []))
        {
            warn($"with {(IsPaperScorer ? "this scorer no noise" : "so many takes nothing")} is borrowed; "
                + "give --noise and --other for a model that is left listening");
        }

        bool combinesWords = Grammar is null ? settings.Loop && borrows : allowed is { HasSeveralWords: true };
        if (combinesWords)
        {
            clips = [.. clips, .. Concatenation.Make(clips, new Random(settings.Seed))];
            (topology, recorded) = (new(topology.Words, topology.StateCounts, isLoop: true, topology.Variants), null);
        }

        bool hasExemplars = Network is not null && Kept is null && !topology.IsLoop && takes.Independence == 0;
        int[] exemplars = hasExemplars ? ChooseExemplars(clips, topology.Words.Length) : [];
        if (hasExemplars)
        {
            topology = TopologyPlanner.AddVariants(topology, exemplars.Select(i => clips[i]), settings, StateFrames);
        }

        // The recordings need not be phrases of the grammar, and the verifier must hear them as they were said.
        int? lullFrames = Kept is not null ? Kept.LullFrames : borrows ? LongestLull(clips) : null;
        T AsRecorded<T>(T words)
            where T : Master => (T)(words with { Topology = topology, Phrases = recorded, LullFrames = lullFrames });

        Augmenter augmenter = CreateAugmenter(clips, borrows);
        if (Network is not null || Kept is PrototypeMaster)
        {
            var recipe = new PrototypeRecipe(clips, augmenter, settings, progress);
            PrototypeMaster prototypes = Kept as PrototypeMaster ?? recipe.TrainWords(Network!, topology, exemplars);
            return recipe.TrainRejection(AsRecorded(prototypes), others, takes.Independence) with { Phrases = allowed };
        }

        SeedModel? seedModel = takes.IsAmple ? null : new SeedModel(takes);
        UtteranceMaster words = AsRecorded(Kept as UtteranceMaster
            ?? Streams?.Train(clips, topology, augmenter, seedModel, progress) as UtteranceMaster
            ?? WordTrainer.Train(clips, topology, augmenter, seedModel, settings, progress));
        if (IsPaperScorer)
        {
            if (settings.Epochs == 0)
            {
                return words with { Phrases = allowed };
            }

            words = words with
            {
                ConfidenceWeights = ConfidencePriors.FewTakes(clips.Average(clip => clip.Row.Words.Length)),
            };
        }

        words = RejectionTrainer.Train(words, clips, others, augmenter, seedModel, settings, progress);
        return words with { Phrases = allowed };
    }

    /// <summary>The clips that each get a variant. A word's only take is its own chain already.</summary>
    private static int[] ChooseExemplars(Clip[] clips, int wordCount) =>
    [
        .. Enumerable.Range(0, clips.Length)
            .GroupBy(i => clips[i].Row.Text)
            .Where(own => own.Count() > 1)
            .SelectMany(own => own.Take(Math.Min(MostExemplars, Topology.MaxWords / wordCount - 1))),
    ];

    /// <summary>Each transcript counts with its median take, so that one hesitation delays no result.</summary>
    private static int LongestLull(Clip[] clips) => clips
        .GroupBy(clip => clip.Row.Text, Cropping.LongestLull)
        .Max(lulls => lulls.Order().ElementAt(lulls.Count() / 2));

    private Clip Crop(Clip clip)
    {
        if (!Cropping.HasSpeech(clip))
        {
            warn($"{clip.Row.Path}: no speech stands out in it; record it again");
        }

        return Cropping.Crop(clip);
    }

    private Augmenter CreateAugmenter(Clip[] clips, bool borrows)
    {
        var random = new Random(settings.Seed);
        return new Augmenter(
            clips,
            borrows && !IsPaperScorer && Noises is [] ? StandIns.Noises(random) : Noises,
            borrows && !IsPaperScorer && Rooms is [] ? StandIns.Rooms(random) : Rooms,
            random,
            Behind)
        {
            VariesTempo = borrows,
        };
    }
}
