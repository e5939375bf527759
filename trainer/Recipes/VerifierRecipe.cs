using Earshot.Tools;
using Earshot.Tools.Grammars;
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
    TrainingCorpus corpus, Lexicon lexicon, Surroundings surroundings, int seed, IProgressDisplay progress)
{
    /// <summary>Of 20 s each. More take longer and still gain a little.</summary>
    private const int MostEpisodes = 6000;

    private const int PhrasesPerEpisode = 4;

    /// <summary>
    /// The network fits the speakers that it learned from too well, so one episode in so many is of the others.
    /// </summary>
    private const int SetAsideOneIn = 4;

    private const int RoughOneIn = 20;

    /// <summary>Few examples are gone through more often, until there have been so many updates.</summary>
    private const int Epochs = 6, FewestSteps = 200;

    public FloatVerifier Train(NetworkMaster master)
    {
        int count = Math.Clamp(corpus.Training.PhraseCount / PhrasesPerEpisode, RoughOneIn, MostEpisodes);
        master = master with { Verifier = FloatVerifier.Untrained(master.Tying.Phones.Length) };
        master = master with { Verifier = Learn(master, count / RoughOneIn, round: 0) };
        return Learn(master, count, round: 1);
    }

    private FloatVerifier Learn(NetworkMaster master, int episodeCount, int round)
    {
        Random random = Shards.RandomFor(seed, round);
        int setAside = (episodeCount + SetAsideOneIn - 1) / SetAsideOneIn;
        progress.Begin("Examples for the verifier", episodeCount);
        VerifierExample[] examples =
            [.. Make(corpus.Development, setAside), .. Make(corpus.ForVerifier, episodeCount - setAside)];
        int epochs = Math.Max(Epochs, FewestSteps / Math.Max(VerifierLearner.StepCount(examples.Length, 1), 1));
        progress.Begin("Training the verifier", VerifierLearner.StepCount(examples.Length, epochs));
        FloatVerifier start = FloatVerifier.Untrained(master.Tying.Phones.Length, random);
        return VerifierLearner.Learn(start, examples, epochs, random, progress);

        VerifierExample[] Make(ExcerptSampler sampler, int count) =>
            new ExampleSource(master, sampler, lexicon, surroundings).Make(count, random.Next(), progress);
    }
}
