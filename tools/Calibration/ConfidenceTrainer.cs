using Earshot.Automata;
using Earshot.Confidence;
using Earshot.Pronunciation;
using Earshot.Readers.Lists;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Calibration;

/// <summary>
/// Confidence calibration of Sphinx models, once for all grammars. It makes up many, of phrases that no training
/// has heard, and plays each the same scenes that calibrate a trained model.
/// </summary>
internal sealed class ConfidenceTrainer
{
    private const int MostGrammars = 300;
    private const int ScenesPerGrammar = 4;
    private const int MostPhrases = 100;
    private const int MostWords = 16;

    /// <summary>
    /// A long phrase may be right with one word in five wrong. Otherwise a grammar that allows both "a" and "an" would
    /// never be sure of anything.
    /// </summary>
    private const double ForgivenShare = 0.2;

    /// <summary>Of the grammars of phrases: those that are loops, and those with slots. The rest are lists.</summary>
    private const double LoopShare = 0.1;

    private const double PatternShare = 0.5;

    private const int MostLoopedPhrases = 5;

    /// <summary>Grammars of words that were recorded alone, and are as clear as commands.</summary>
    private const double SingleWordShare = 0.3;

    /// <summary>The words that fill the slots of one grammar.</summary>
    private const int SpareWords = 60;

    private readonly string[] _words;
    private readonly Clip[] _clips;
    private readonly Clip[][] _phrases;
    private readonly Clip[][] _singleWords;
    private readonly Lexicon _lexicon;
    private readonly Augmenter _augmenter;

    public ConfidenceTrainer(AlignedClip[] clips, Lexicon lexicon, Augmenter augmenter)
    {
        static Clip[][] ByText(IEnumerable<Clip> each) =>
            [.. each.GroupBy(clip => clip.Row.Text).Select(group => group.ToArray())];

        _clips = Array.ConvertAll(clips, clip => clip.Clip);
        _phrases = ByText(clips.SelectMany(clip => clip.Phrases())
            .Where(phrase => phrase.Words.Length <= MostWords)
            .Select(phrase => phrase.Clip));
        _words = [.. _phrases.SelectMany(takes => takes[0].Row.Words)];
        _singleWords = ByText(_clips.Where(clip => clip.Row.Words.Length == 1));
        (_lexicon, _augmenter) = (lexicon, augmenter);
    }

    /// <summary>The compiler of a grammar, with its words' pronunciations and some weights.</summary>
    public delegate Model Compile(FiniteStateGrammar grammar, int[][][] pronunciations, LoopWeights weights);

    /// <param name="weights">They stand where outcomes are few.</param>
    public LoopWeights Train(Compile compile, LoopWeights weights, int seed, IProgressDisplay progress)
    {
        // The verifier's odds are a feature, so its own weights come first. They are fitted beside the other features,
        // or they would stand in for those, and doubt every long phrase in noise.
        const int OtherFeatures = (int)ConfidenceFeature.Verifier + 1;
        int grammarCount = Math.Min(_clips.Length, MostGrammars);
        progress.Begin("Calibrating the confidence", 2 * grammarCount * ScenesPerGrammar);
        short[] jointWeightsQ8 = Fit(
            [.. weights.PhoneLoopQ8, .. weights.ConfidenceQ8[OtherFeatures..]],
            own => (int[])[.. ((PhoneLoopVerifier)own.Verifier).FeaturesQ8, .. own.FeaturesQ8[OtherFeatures..]]);
        weights = weights with { PhoneLoopQ8 = jointWeightsQ8[..PhoneLoopModel.FeatureCount] };
        return weights with { ConfidenceQ8 = Fit(weights.ConfidenceQ8, decoder => decoder.FeaturesQ8) };

        short[] Fit(short[] usualQ8, Evidence evidence)
        {
            Outcome[] outcomes =
            [
                .. Enumerable.Range(0, _phrases.Length > 0 ? grammarCount : 0).SelectMany(i =>
                    MakeUp(compile, weights, Shards.RandomFor(seed, i))
                        .Play(ScenesPerGrammar, unchecked(seed + i), evidence, progress)),
            ];
            return LogisticRegression.FitQ8(outcomes, usualQ8);
        }
    }

    private SceneSource MakeUp(Compile compile, LoopWeights weights, Random random)
    {
        Clip[][] source = _singleWords.Length > 1 && random.Chance(SingleWordShare) ? _singleWords : _phrases;
        double shape = source == _phrases ? random.NextDouble() : 1;
        int most = shape < LoopShare ? MostLoopedPhrases : MostPhrases;
        int count = (int)random.BetweenOctaves(1, Math.Clamp(source.Length / 2, 1, most) + 1);
        Clip[][] chosen = [.. random.GetItems(source, count).Distinct()];
        string[][] texts = Array.ConvertAll(chosen, takes => takes[0].Row.Words);
        FiniteStateGrammar grammar = shape switch
        {
            < LoopShare => MadeUpGrammars.Loop(texts),
            < LoopShare + PatternShare => MadeUpGrammars.Patterns(texts, random.GetItems(_words, SpareWords), random),
            _ => PhraseList.Of(texts),
        };

        Model model = compile(grammar, Array.ConvertAll(grammar.Words, _lexicon.Find), weights);
        HashSet<string> vocabulary = [.. grammar.Words];
        Clip[] commands = [.. chosen.SelectMany(takes => takes)];

        // A sentence that a command was cut from is not other speech.
        HashSet<string> sources = [.. commands.Select(clip => clip.Row.Path)];
        Clip[] others =
            [.. _clips.Where(clip => !vocabulary.IsSupersetOf(clip.Row.Words) && !sources.Contains(clip.Row.Path))];
        return new SceneSource(model, new SoundBank(commands, others), _augmenter) { ForgivenShare = ForgivenShare };
    }
}
