using System.Buffers;
using System.Text.RegularExpressions;
using Earshot.CommandLine;
using Earshot.Semantics;
using Earshot.Tools.Grammars.Networks;
using Earshot.Tools.Grammars.Text;

namespace Earshot.Tools.Grammars.Files;

/// <summary>A grammar that is just phrases, each its own intent.</summary>
internal static partial class PhraseList
{
    private static readonly SearchValues<char> JsgfSigns = SearchValues.Create("|<>[]{}=*");

    /// <summary>What follows a phrase in the keyword lists of PocketSphinx, such as /1e-20/.</summary>
    [GeneratedRegex(@"/[0-9.]+([eE][-+]?[0-9]+)?/\s*$")]
    private static partial Regex Threshold { get; }

    /// <summary>Takes the words as they are, but for their case. Their origins are "phrases:1" and so on.</summary>
    /// <exception cref="InputException">No phrase has a word, or there are too many.</exception>
    public static Grammar Of(IEnumerable<string[]> phrases) => Build("phrases", phrases
        .Select(words => Array.ConvertAll(words, word => word.ToLowerInvariant())));

    /// <summary>Reads one phrase a line.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Grammar Parse(string path, string text, Action<string> warn)
    {
        var faults = new Faults();
        List<string[]> phrases = [];
        Place? firstThreshold = null;
        foreach (string line in ListLayout.Phrases(path, text, warn))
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
        }

        faults.ThrowIfAny();
        if (firstThreshold is not null)
        {
            warn($"{firstThreshold}: thresholds after phrases are ignored; use --threshold when recognizing");
        }

        return Build(path, phrases);
    }

    private static Grammar Build(string path, IEnumerable<string[]> lines)
    {
        var builder = new GrammarBuilder();
        var network = new Network();
        foreach ((int index, string[] words) in lines.Index())
        {
            int state = Network.Start;
            for (int i = 0; i < words.Length; i++)
            {
                int next = i == words.Length - 1 ? Network.End : network.Add();
                network[state].Add(
                    new NetworkArc(next, ArcKind.Word, builder.Use(words[i], new Place(path, index + 1))));
                state = next;
            }
        }

        return network[Network.Start].Count > 0
            ? builder.Build(network, names: null, new Place(path, 1))
            : throw new InputException($"{path}:1: there is no phrase; write one a line, or a JSGF grammar");
    }
}
