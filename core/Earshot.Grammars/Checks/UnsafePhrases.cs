using Earshot.Automata;
using Earshot.Pronunciation;
using Earshot.Text;

namespace Earshot.Checks;

/// <summary>
/// Warnings of phrases that are too short to tell from talk, or too like each other to tell apart in noise.
/// </summary>
/// <param name="pronunciations">From <see cref="Pronouncer.Pronounce"/>.</param>
/// <param name="areAlike">Whether noise makes one phone pass for another.</param>
internal sealed class UnsafePhrases(FiniteStateGrammar grammar, int[][][] pronunciations, Func<int, int, bool> areAlike)
{
    /// <summary>A phrase of fewer phones turns up in talk, as a word or a part of one.</summary>
    private const int FewestPhones = 4, FewestWakePhones = 6;

    private const int MostShown = 5;

    /// <summary>Stands for any phone in a key.</summary>
    private const char Gap = char.MaxValue;

    private readonly PhrasePairs _pairs = new(grammar);

    public IEnumerable<string> Find() => TooShort().Concat(TooAlike().Take(MostShown));

    private IEnumerable<string> TooShort()
    {
        int[][] phrases = [.. Within(state: 0, FewestWakePhones - 1).Where(IsTooShort).Take(MostShown + 1)];
        if (phrases is [int[] first, ..])
        {
            string shown = string.Join(", ", phrases.Take(MostShown).Select(words => $"\"{_pairs.TextOf(words)}\""));
            yield return $"{grammar.Origins[first[0]]}: too short to be safe in talk: {shown}"
                + $"{(phrases.Length > MostShown ? " and more" : "")}; add a word, or put a longer wake phrase first";
        }
    }

    /// <summary>A wake phrase is heard inside talk, so it needs more. It is known by the name of its rule.</summary>
    private bool IsTooShort(int[] words) => words.Sum(PhoneCount) < FewestPhones
        || string.Equals(
            grammar.Semantics?.Interpret(words, grammar.Words)?.Intent, "wake", StringComparison.OrdinalIgnoreCase);

    /// <summary>The ends of phrases from a state on that have at most so many phones.</summary>
    private IEnumerable<int[]> Within(int state, int phoneCount) =>
        from arc in _pairs.Leaving[state]
        where _pairs.Try() && PhoneCount(arc.Word) <= phoneCount
        let rests = Within(arc.To, phoneCount - PhoneCount(arc.Word))
        from rest in _pairs.IsEnding(arc.To) ? rests.Prepend([]) : rests
        select (int[])[arc.Word, .. rest];

    private int PhoneCount(int word) => pronunciations[word].Min(phones => phones.Length);

    private IEnumerable<string> TooAlike()
    {
        HashSet<(int, int)> reported = [];
        foreach (int state in _pairs.States.TakeWhile(_ => _pairs.HasTime))
        {
            foreach ((WordArc one, WordArc other) in MinimalPairs(state))
            {
                if (_pairs.Complete(state, [one.Word], [other.Word], one.To, needsSlots: true) is var (a, b)
                    && reported.Add((one.Word, other.Word)))
                {
                    yield return $"{grammar.Origins[other.Word]}: \"{_pairs.TextOf(a)}\" is one weak sound from "
                        + $"\"{_pairs.TextOf(b)}\"; reword one, or both are often rejected in noise";
                }
            }
        }
    }

    /// <summary>
    /// Words after a state that can go on alike, and differ in one phone for a like one, or in a last phone.
    /// </summary>
    private IEnumerable<(WordArc One, WordArc Other)> MinimalPairs(int state) =>
        from way in _pairs.Leaving[state].SelectMany(arc => pronunciations[arc.Word], (arc, phones) => (arc, phones))
        from place in Enumerable.Range(0, way.phones.Length + 1).TakeWhile(_ => _pairs.Try())
        group (way.arc, phone: way.phones.ElementAtOrDefault(place), way.phones) by KeyOf(way.phones, place) into alike
        from one in alike
        from other in alike.TakeWhile(_ => _pairs.Try())
        where one.arc.Word < other.arc.Word && !SoundTheSame(one.arc.Word, other.arc.Word)
        where !(IsNumber(one.arc.Word) && IsNumber(other.arc.Word))
        where one.arc.To == other.arc.To || (_pairs.IsEnding(one.arc.To) && _pairs.IsEnding(other.arc.To))
        where one.phones.Length != other.phones.Length ? one.phones.Length > 2 : areAlike(one.phone, other.phone)
        select (one.arc, other.arc);

    /// <summary>"Fourteen" and "forty" are as alike as any two words, but nobody can reword them.</summary>
    private bool IsNumber(int word) => Numerals.IsCardinal(grammar.Words[word]);

    private bool SoundTheSame(int word, int other) =>
        pronunciations[word].Any(phones => pronunciations[other].Any(phones.SequenceEqual));

    /// <summary>The phones with a gap in one place, which may be after the last.</summary>
    private static string KeyOf(int[] phones, int place) =>
        string.Concat(phones.Take(place).Append(Gap).Concat(phones.Skip(place + 1)).Select(phone => (char)phone));
}
