using Earshot.Automata;
using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Verification;

/// <summary>
/// The one grammar that a verifier is trained for, in place of made-up ones, and the turns of its commands' episodes.
/// Such a verifier learns how these very phrases sound, and what is mistaken for them.
/// </summary>
internal sealed class TargetGrammar
{
    /// <summary>Of the turns: its phrases, and as hard negatives any words cut out of their sentences.</summary>
    private const double PhraseShare = 0.62, CutWordShare = 0.16;

    private readonly ExcerptSampler _sampler;
    private readonly Excerpt[] _recordings;

    /// <exception cref="InputException">No recording says one of its phrases.</exception>
    public TargetGrammar(FiniteStateGrammar grammar, Lexicon lexicon, ExcerptSampler sampler)
    {
        int[][][] pronunciations = new Pronouncer(lexicon).Pronounce(grammar).Phones;
        Dictionary<string, int> numbers = grammar.Words.Index().ToDictionary(word => word.Item, word => word.Index);
        bool IsPhrase(Excerpt excerpt) => excerpt.Source.Clip.Row.Words is var said && excerpt.WordCount == said.Length
            && grammar.Acceptor.Accepts(said.Select(word => numbers.GetValueOrDefault(word, -1)));

        (_sampler, _recordings) = (sampler, [.. sampler.WholeClips.Where(IsPhrase)]);
        Grammar = new(grammar, pronunciations, [], IsPlanted: false, []) { Written = pronunciations };
        if (_recordings is [])
        {
            throw new InputException(
                $"{Printable.Of(grammar.Files.First())}: too few speakers say its phrases; record dozens, or leave "
                + "--grammar out");
        }
    }

    public EpisodeGrammar Grammar { get; }

    /// <summary>Null for a turn of other speech, as any episode has.</summary>
    public Excerpt? Draw(Random random)
    {
        Excerpt any = _sampler.Draw(random);
        return random.NextDouble() switch
        {
            < PhraseShare => random.Pick(_recordings),
            < PhraseShare + CutWordShare => new Excerpt(any.Source, any.FirstWord + random.Next(any.WordCount), 1),
            _ => null,
        };
    }
}
