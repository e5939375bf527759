using System.Buffers;
using System.Text.RegularExpressions;
using Earshot.Automata;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Lists;

/// <summary>A grammar that is just phrases, each its own intent.</summary>
internal static partial class PhraseList
{
    private static readonly SearchValues<char> JsgfSigns = SearchValues.Create("|<>[]{}=*");

    /// <summary>What follows a phrase in the keyword lists of PocketSphinx, such as /1e-20/.</summary>
    [GeneratedRegex(@"/[0-9.]+([eE][-+]?[0-9]+)?/\s*$")]
    private static partial Regex Threshold { get; }

    [GeneratedRegex(@"[0-9] ?\.\. ?-?[0-9]")]
    private static partial Regex RangeSign { get; }

    /// <summary>Takes the words as they are, but for their case. Their origins are "phrases:1" and so on.</summary>
    /// <exception cref="InputException">No phrase has a word, or there are too many.</exception>
    public static FiniteStateGrammar Of(IEnumerable<string[]> phrases) =>
        RulesOf("phrases", phrases.Select(words => Array.ConvertAll(words, word => word.ToLowerInvariant())))
            .Expand(new Dictionary<string, Expansion>(), _ => { });

    /// <summary>Reads one phrase a line. With thresholds it is a keyword list, whose phrases are spotted.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static RuleSet Parse(string path, string text, ReadingContext context)
    {
        Faults faults = context.Faults;
        List<string[]> phrases = [];
        Place? firstThreshold = null;
        foreach (string line in ListLayout.Phrases(path, text, context.Warn))
        {
            var place = new Place(path, phrases.Count + 1);
            firstThreshold ??= Threshold.IsMatch(line) ? place : null;
            phrases.Add(Spoken.Words(Threshold.Replace(line, "")));
            if (line.AsSpan().IndexOfAny(JsgfSigns) is >= 0 and int sign)
            {
                faults.Add(place, $"{line[sign]} means nothing in a list of phrases; write each phrase out, "
                    + "or write JSGF: public <name> = turn (on | off) [please];");
            }
            else if (Array.Exists(phrases[^1], word => word.Length > Limits.NameLength))
            {
                faults.Add(place, $"a word passes the limit of {Limits.NameLength} letters; put spaces between words");
            }
            else if (RangeSign.IsMatch(line))
            {
                context.Warn($"{place}: this is read as two numbers in a row; for a range, write JSGF: "
                    + "public <name> = set the fan to (1..10) {level};");
            }
        }

        faults.ThrowIfAny();
        if (firstThreshold is not null)
        {
            context.Warn($"{firstThreshold}: thresholds after phrases are ignored; use --threshold when recognizing");
        }

        return RulesOf(path, phrases) with { IsSpotted = firstThreshold is not null };
    }

    private static RuleSet RulesOf(string path, IEnumerable<string[]> lines)
    {
        int count = 0;
        Expansion[] phrases =
        [
            .. lines.Select((words, index) => Sequence.Of(
                    Array.ConvertAll(words, Expansion (word) => new Word(word, new Place(path, index + 1), count++))))
                .Where(phrase => phrase != Expansion.Null),
        ];
        var rule = new Rule("", isPublic: true, new Place(path, 1)) { Body = Choice.Of(phrases) };
        return phrases.Length > 0
            ? new RuleSet([rule], [], [path]) { IsPhraseList = true }
            : throw new InputException($"{path}:1: there is no phrase; write one a line, or a JSGF grammar");
    }
}
