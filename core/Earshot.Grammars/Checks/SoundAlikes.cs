using Earshot.Automata;
using Earshot.Pronunciation;
using Earshot.Text;

namespace Earshot.Checks;

/// <summary>
/// A search for homophones: phrases that differ in their words and meaning but not in their phones. Two such phrases
/// part at some state of the acceptor, with two words of which one sounds like the start of the other. From there the
/// one that lags must say what the other is ahead by, as in Sardinas and Patterson's test of a code, until they meet or
/// both end.
/// </summary>
internal sealed class SoundAlikes
{
    private const int MaxWarnings = 10;

    private readonly FiniteStateGrammar _grammar;
    private readonly PhrasePairs _pairs;

    /// <summary>For each word, its pronunciations with a character for each phone.</summary>
    private readonly string[][] _sounds;

    /// <summary>For each state that has been met, the ways on, sorted by their phones.</summary>
    private readonly Way[]?[] _ways;

    private SoundAlikes(FiniteStateGrammar grammar, int[][][] pronunciations)
    {
        (_grammar, _pairs) = (grammar, new PhrasePairs(grammar));
        _sounds = Array.ConvertAll(pronunciations, word => Array.ConvertAll(
            word, phones => new string(Array.ConvertAll(phones, phone => (char)phone))));
        _ways = new Way[grammar.Acceptor.StateCount][];
    }

    /// <summary>A warning with two phrases for each of the first few differences that cannot be heard.</summary>
    /// <param name="grammar">It may have no end of phrases.</param>
    /// <param name="pronunciations">From <see cref="Pronouncer.Pronounce"/>.</param>
    public static IEnumerable<string> Find(FiniteStateGrammar grammar, int[][][] pronunciations)
    {
        if (grammar.Semantics is { Intents.Length: 1, Slots: [] })
        {
            return [];
        }

        return new SoundAlikes(grammar, pronunciations).Clashes().Take(MaxWarnings + 1).Select(
            (clash, index) => $"{clash.Origin}: " + (index < MaxWarnings
                ? $"\"{clash.One}\" sounds the same as \"{clash.Other}\"; reword one, or either may be heard"
                : "more phrases sound the same; mend those above to see them"));
    }

    private IEnumerable<(Place Origin, string One, string Other)> Clashes()
    {
        HashSet<(string, string)> reported = [];
        foreach (int state in _pairs.States)
        {
            foreach (Race race in Partings(state).SelectMany(Finishes))
            {
                (int[] one, int[] other) = (race.Ahead.Words(), race.Behind.Words());
                (one, other) = one[0] < other[0] ? (one, other) : (other, one);
                (string, string) difference = DifferenceOf(one, other);
                if (!reported.Contains(difference)
                    && _pairs.Complete(state, one, other, race.Ahead.State) is var (a, b))
                {
                    reported.Add(difference);
                    yield return (_grammar.Origins[other[0]], _pairs.TextOf(a), _pairs.TextOf(b));
                }
            }
        }
    }

    /// <summary>The two without the words that both end in.</summary>
    private (string, string) DifferenceOf(int[] one, int[] other)
    {
        int shared = one.Reverse().Zip(other.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
        return (_pairs.TextOf(one[..^shared]), _pairs.TextOf(other[..^shared]));
    }

    /// <summary>Each pair of ways on of which one sounds like the other or like its start.</summary>
    private IEnumerable<Race> Partings(int state) =>
        from longer in WaysOn(state)
        from shorter in Prefixes(state, longer.Phones)
        let lead = longer.Phones[shorter.Phones.Length..]
        where lead.Length > 0 || (shorter.Arc.Word, shorter.Arc.To).CompareTo((longer.Arc.Word, longer.Arc.To)) < 0
        select new Race(new Trail(longer.Arc, null), new Trail(shorter.Arc, null), lead);

    /// <summary>The races that follow from one, and in which both phrases are level and can end alike.</summary>
    private IEnumerable<Race> Finishes(Race parting)
    {
        HashSet<(int, int, string)> met = [];
        Queue<Race> pending = new([parting]);
        while (_pairs.HasTime && pending.TryDequeue(out Race race))
        {
            (Trail ahead, Trail behind, string lead) = race;
            if (lead.Length == 0
                && (ahead.State == behind.State || (_pairs.IsEnding(ahead.State) && _pairs.IsEnding(behind.State))))
            {
                yield return race;
            }
            else if (met.Add((ahead.State, behind.State, lead)))
            {
                foreach (Way way in Prefixes(behind.State, lead))
                {
                    pending.Enqueue(new Race(ahead, new Trail(way.Arc, behind), lead[way.Phones.Length..]));
                }

                foreach (Way way in Extensions(behind.State, lead))
                {
                    pending.Enqueue(new Race(new Trail(way.Arc, behind), ahead, way.Phones[lead.Length..]));
                }
            }
        }
    }

    /// <summary>The ways on that sound like these phones or like their start.</summary>
    private IEnumerable<Way> Prefixes(int state, string phones) => Enumerable.Range(1, phones.Length)
        .Select(length => phones[..length])
        .SelectMany(prefix => WaysFrom(state, prefix).TakeWhile(way => way.Phones == prefix));

    /// <summary>The ways on that start with these phones and have more.</summary>
    private IEnumerable<Way> Extensions(int state, string phones) => WaysFrom(state, phones)
        .TakeWhile(way => way.Phones.StartsWith(phones, StringComparison.Ordinal))
        .Where(way => way.Phones.Length > phones.Length);

    /// <summary>The ways on that are not sorted before these phones, for as long as there is time.</summary>
    private IEnumerable<Way> WaysFrom(int state, string phones)
    {
        Way[] ways = WaysOn(state);
        int index = ~ways.AsSpan().BinarySearch(new Before(phones));
        while (_pairs.Try() && index < ways.Length)
        {
            yield return ways[index++];
        }
    }

    private Way[] WaysOn(int state) => !_pairs.HasTime ? [] : _ways[state] ??= [.. _pairs.Leaving[state]
        .SelectMany(arc => _sounds[arc.Word], (arc, phones) => new Way(phones, arc))
        .OrderBy(way => way.Phones, StringComparer.Ordinal)];

    /// <summary>An arc in one of its pronunciations.</summary>
    private readonly record struct Way(string Phones, WordArc Arc);

    /// <summary>Sorts just before the ways with these phones.</summary>
    private readonly struct Before(string phones) : IComparable<Way>
    {
        public int CompareTo(Way other) => string.CompareOrdinal(phones, other.Phones) > 0 ? 1 : -1;
    }

    /// <summary>Two unfinished phrases that sound the same, except that one has also said the lead.</summary>
    private readonly record struct Race(Trail Ahead, Trail Behind, string Lead);

    /// <summary>The arcs of a phrase since it parted from the other.</summary>
    private sealed class Trail(WordArc last, Trail? earlier)
    {
        private readonly WordArc _last = last;
        private readonly Trail? _earlier = earlier;

        public int State => _last.To;

        public int[] Words()
        {
            Stack<int> words = [];
            for (Trail? trail = this; trail is not null; trail = trail._earlier)
            {
                words.Push(trail._last.Word);
            }

            return [.. words];
        }
    }
}
