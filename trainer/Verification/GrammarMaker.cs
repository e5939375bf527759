using System.Text;
using Earshot.Automata;
using Earshot.Compiling;
using Earshot.Readers.Jsgf;
using Earshot.Readers.Lists;
using Earshot.Syntax;
using Earshot.Tools.Augmentation;

namespace Earshot.Trainer.Verification;

/// <summary>A grammar that an episode is searched with.</summary>
/// <param name="Pronunciations">Those that are true of the speech.</param>
/// <param name="Fillers">Those that it has beyond the usual ones.</param>
/// <param name="IsPlanted">Some of its phrases were taken from the episode, and are not there by chance.</param>
/// <param name="NearlySaid">The episode's words of which it has a near miss.</param>
internal sealed record EpisodeGrammar(
    FiniteStateGrammar Grammar, int[][][] Pronunciations, Filler[] Fillers, bool IsPlanted, SpokenWord[] NearlySaid)
{
    /// <summary>The pronunciations to compile it with, of which some are a little off.</summary>
    public required int[][][] Written { get; init; }
}

/// <summary>
/// A maker of one grammar for an episode, in a shape that people write: a few wake phrases, a list, phrases with slots
/// and optional words, or a loop. Some phrases are said in the episode, some are nearly said, and the rest are not.
/// </summary>
internal sealed class GrammarMaker(Episode episode, NearMisses words, Random random)
{
    private const int MostPhrases = 50, MostWords = 16, MostAlternatives = 6;

    /// <summary>
    /// Of the planted phrases: near misses; those without a word at one end; and those for which that word is a filler.
    /// </summary>
    private const double NearMissShare = 0.42;

    private const double CutShare = 0.06, FillerShare = 0.07;

    /// <summary>Of the long words. A letter-to-sound model gets about one in four wrong.</summary>
    private const double VariantShare = 0.2;

    private const double PlantedTalkShare = 0.4, PatternShare = 0.45, LoopShare = 0.06;

    /// <summary>Of the places in a pattern: slots, untagged choices, and optional words that are not said.</summary>
    private const double SlotShare = 0.3, ChoiceShare = 0.08, OptionShare = 0.2;

    /// <summary>
    /// Each word's name in the grammar is its number here, in letters, so that any can be written there.
    /// </summary>
    private readonly Dictionary<string, int[][]> _pronunciations = [];

    private readonly Dictionary<string, string> _names = [];
    private readonly List<Filler> _fillers = [];
    private readonly List<SpokenWord> _nearlySaid = [];

    public EpisodeGrammar Make()
    {
        bool isPlanted = random.Chance(episode.HasCommands ? 0.92 : PlantedTalkShare);
        bool isShort = episode.Kind == EpisodeKind.Words || random.Chance(episode.HasCommands ? 0.15 : 0.8);
        SpokenWord[][] said = isPlanted ? [.. ChooseSaid(isShort)] : [];
        int otherCount = (int)random.BetweenOctaves(1, isShort ? 12 : MostPhrases) - (said is [] ? 0 : 1);
        bool hasSingleWords = episode.Kind == EpisodeKind.Words || (isShort && random.Chance(0.3));
        string[][] phrases =
        [
            .. said.Select(Plant),
            .. Enumerable.Range(0, otherCount).Select(_ => Array.ConvertAll(Other(isShort, hasSingleWords), Name)),
        ];
        string rules = (isShort ? 1 : random.NextDouble()) switch
        {
            < LoopShare =>
                $"public <loop> = ({string.Join(" | ", phrases.Take(5).SelectMany(own => own).Distinct())})+;",
            < LoopShare + PatternShare => string.Concat(phrases.Take(12).Select(Pattern)),
            _ => "",
        };
        FiniteStateGrammar grammar = rules == ""
            ? PhraseList.Of(phrases)
            : JsgfGrammar.Parse("made.gram", $"#JSGF V1.0;\ngrammar made;\n{rules}", new ReadingContext(_ => { }))
                .Expand(new Dictionary<string, Expansion>(), _ => { });
        int[][][] spoken = Array.ConvertAll(grammar.Words, name => _pronunciations[name]);
        return new(grammar, spoken, [.. _fillers], said is not [], [.. _nearlySaid])
        {
            Written = Array.ConvertAll(spoken, own => random.Chance(VariantShare) ? words.VariantOf(own, random) : own),
        };
    }

    private IEnumerable<SpokenWord[]> ChooseSaid(bool isShort)
    {
        SpokenWord[][] turns = [.. episode.Turns];
        random.Shuffle(turns);
        return episode.HasCommands
            ? turns.Where(turn => turn.Length <= (isShort ? 3 : MostWords)).Take(random.Next(2, 10))
            : turns.Take(random.Next(1, 6)).Select(turn =>
                turn[Stretch([.. turn.Select(word => word.Text)], isShort ? random.Next(4, 11) : random.Next(8, 25))]);
    }

    private string[] Other(bool isShort, bool isSingleWord)
    {
        string[] phrase = words.AnyPhrase(random);
        for (int attempt = 0; isSingleWord && attempt < 4 && phrase.Length > 1; attempt++)
        {
            phrase = words.AnyPhrase(random);
        }

        string[] clear = Array.FindAll(phrase, word => PhoneCount(word) > 1);
        return isSingleWord ? [random.Pick(clear is [] ? phrase : clear)]
            : isShort ? phrase[Stretch(phrase, random.Next(4, 11))]
            : phrase[..Math.Min(phrase.Length, MostWords)];
    }

    /// <summary>
    /// Words in a row with about so many phones. Of a few tries, that with the longest words is taken.
    /// </summary>
    private Range Stretch(string[] phrase, int phoneCount) => Enumerable.Range(0, 3)
        .Select(_ =>
        {
            int first = random.Next(phrase.Length), end = first;
            for (int count = 0; count < phoneCount && end < phrase.Length; end++)
            {
                count += PhoneCount(phrase[end]);
            }

            return first..end;
        })
        .MaxBy(own => phrase[own].Average(PhoneCount));

    private string[] Plant(SpokenWord[] spoken)
    {
        string[] said = Array.ConvertAll(spoken, word => word.Text);
        double lot = random.NextDouble();
        List<string> names = [.. said.Select(Name)];
        if (lot < NearMissShare)
        {
            Spoil(names, said);
            _nearlySaid.AddRange(spoken);
        }
        else if (lot < NearMissShare + CutShare + FillerShare && said.Length > 1)
        {
            int end = random.Chance(0.5) ? 0 : said.Length - 1;
            names.RemoveAt(end);
            if (lot < NearMissShare + FillerShare && PhoneCount(said[end]) > 2)
            {
                _fillers.Add(new Filler(said[end], words.Pronounce(said[end])[0]));
            }
            else
            {
                _nearlySaid.AddRange(spoken);
            }
        }

        return [.. names];
    }

    /// <summary>A word, mostly a long one, gives way to a like one or to any; or a word is dropped, or added.</summary>
    private void Spoil(List<string> names, string[] said)
    {
        int place = random.GetItems([.. Enumerable.Range(0, said.Length)], 3).MaxBy(own => PhoneCount(said[own]));
        double lot = random.NextDouble();
        if (lot < 0.1 && said.Length > 2)
        {
            names.RemoveAt(place);
        }
        else if (lot < 0.25)
        {
            names.Insert(random.Chance(0.6) ? 0 : random.Next(said.Length + 1), Name(ContentWord()));
        }
        else
        {
            names[place] = lot < 0.35 && said.Length > 1 ? Name(ContentWord()) : Add([words.Of(said[place], random)]);
        }
    }

    private string Pattern(string[] names, int index)
    {
        var rule = new StringBuilder($"public <rule{index}> =");
        foreach ((int place, string name) in names.Index())
        {
            bool isShort = _pronunciations[name][0].Length <= 2;
            rule.Append(random.Chance(OptionShare) ? $" [({Choice()}) {{before{place}}}]" : "");
            rule.Append(random.NextDouble() switch
            {
                < SlotShare when isShort && names.Length > 2 && place > 0 =>
                    $" [{name} | {Name(words.AnyWord(random))}]",
                < SlotShare => $" ({name} | {Choice()}) {{slot{place}}}",
                < SlotShare + ChoiceShare when names.Length > 3 => $" ({name} | {Name(words.AnyWord(random))})",
                _ => $" {name}",
            });
        }

        return $"{rule}{(random.Chance(0.4) ? $" [{Name(words.AnyWord(random))} ({Choice()}) {{after}}]" : "")};\n";
    }

    private string Choice() =>
        string.Join(" | ", Enumerable.Range(0, random.Next(1, MostAlternatives)).Select(_ => Name(ContentWord())));

    private string ContentWord() => Enumerable.Range(0, 2).Select(_ => words.AnyWord(random)).MaxBy(PhoneCount)!;

    private int PhoneCount(string word) => words.Pronounce(word)[0].Length;

    private string Name(string word) =>
        _names.TryGetValue(word, out string? name) ? name : _names[word] = Add(words.Pronounce(word));

    private string Add(int[][] pronunciations)
    {
        string name = string.Concat($"{_pronunciations.Count}".Select(digit => (char)(digit - '0' + 'a')));
        _pronunciations[name] = pronunciations;
        return name;
    }
}
