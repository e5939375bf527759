using Earshot.Pronunciation;
using Earshot.Tools;
using Earshot.Tools.Neural;
using Earshot.Trainer.Augmentation;
using Earshot.Trainer.Data;
using Earshot.Trainer.Verification;

namespace Earshot.Trainer.Recipes;

/// <summary>
/// The recipe of a network's word verifier. What a device puts to its verifier depends on what that accepted before, so
/// a rough one comes first, and finds the examples for the real one.
/// </summary>
internal sealed class VerifierRecipe(
    TrainingCorpus corpus, Lexicon lexicon, NetworkSettings settings, IProgressDisplay progress)
{
    /// <summary>Of 20 s each. More take longer and still gain a little.</summary>
    private const int MostEpisodes = 7000;

    private const int PhrasesPerEpisode = 4;

    /// <summary>
    /// The network fits the speakers that it learned from too well, so one episode in so many is of the others.
    /// </summary>
    private const int SetAsideOneIn = 4;

    private const int RoughOneIn = 20;

    /// <summary>Few examples are gone through more often, until there have been so many updates.</summary>
    private const int Epochs = 8, FewestSteps = 200;

    // These are made at once, so that a grammar which nobody says is refused before the network's long training.
    private readonly TargetGrammar? _setAsideTarget = TargetOf(settings, lexicon, corpus.Development);
    private readonly TargetGrammar? _otherTarget = TargetOf(settings, lexicon, corpus.ForVerifier);

    public FloatVerifier Train(NetworkMaster master, Surroundings surroundings)
    {
        int count = Math.Clamp(corpus.Training.PhraseCount / PhrasesPerEpisode, RoughOneIn, MostEpisodes);
        master = master with { Verifier = FloatVerifier.Untrained(master.Tying.Phones.Length) };
        master = master with { Verifier = Learn(master, surroundings, count / RoughOneIn, round: 0) };
        return Learn(master, surroundings, count, round: 1);
    }

    private static TargetGrammar? TargetOf(NetworkSettings settings, Lexicon lexicon, ExcerptSampler sampler) =>
        settings.Grammar is null ? null : new TargetGrammar(settings.Grammar, lexicon, sampler);

    private FloatVerifier Learn(NetworkMaster master, Surroundings surroundings, int episodeCount, int round)
    {
        Random random = Shards.RandomFor(settings.Seed, round);
        int setAside = (episodeCount + SetAsideOneIn - 1) / SetAsideOneIn;
        progress.Begin("Examples for the verifier", episodeCount);
        VerifierExample[] examples =
        [
            .. Make(corpus.Development, _setAsideTarget, setAside),
            .. Make(corpus.ForVerifier, _otherTarget, episodeCount - setAside),
        ];
        int epochs = Math.Max(Epochs, FewestSteps / Math.Max(VerifierLearner.StepCount(examples.Length, 1), 1));
        progress.Begin("Training the verifier", VerifierLearner.StepCount(examples.Length, epochs));
        FloatVerifier start = FloatVerifier.Untrained(master.Tying.Phones.Length, random);
        return VerifierLearner.Learn(start, examples, epochs, random, progress);

        VerifierExample[] Make(ExcerptSampler sampler, TargetGrammar? target, int count) =>
            new ExampleSource(master, sampler, lexicon, surroundings, target).Make(count, random.Next(), progress);
    }
}
