using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Grammars.Text;

/// <summary>Turns text as people write it into the words that they say.</summary>
internal static partial class Spoken
{
    /// <summary>Text of these alone, as most is, needs only to be split.</summary>
    private static readonly SearchValues<char> LettersAndSpace = SearchValues.Create("abcdefghijklmnopqrstuvwxyz ");

    /// <summary>
    /// What is pasted along with text and cannot be seen. The two joiners are spared: Persian and the scripts of
    /// India spell with them.
    /// </summary>
    [GeneratedRegex(@"[\p{Cf}-[\u200C\u200D]]")]
    private static partial Regex Invisible { get; }

    /// <summary>Apostrophes that pair up as quotation marks.</summary>
    [GeneratedRegex(@"(?<!\w)'(\w[^']*)'(?!\w)")]
    private static partial Regex Quotation { get; }

    /// <summary>
    /// Punctuation that parts words, in any script. The marks that are spared can be part of a word or a numeral.
    /// </summary>
    [GeneratedRegex(@"[\p{P}-['._%&#@/\\,:·\-]]|\.{2,}|-{2,}|(?<![0-9])[,:]|[,:](?![0-9])")]
    private static partial Regex Punctuation { get; }

    /// <summary>In lower case, without punctuation, and with numerals spelt out.</summary>
    public static string[] Words(string text) => text.AsSpan().ContainsAnyExcept(LettersAndSpace)
        ? [.. Transcript.Words(Punctuation.Replace(Quotation.Replace(Plain(text), "$1"), " ")).SelectMany(Say)]
        : text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>With one form for each character that keyboards and word processors give in several.</summary>
    public static string Plain(string text) =>
        Ascii.IsValid(text)
            ? text
            : string.Concat(Invisible.Replace(text, "").Select(c => c switch
            {
                '’' or '‘' or '´' => '\'',
                '\u2010' or '\u2011' or '\u2212' => '-',
                _ => c,
            }));

    private static IEnumerable<string> Say(string written)
    {
        // An abbreviation such as "a.m." keeps its last full stop, as it does in the dictionary.
        string bare = written.TrimEnd('.');
        if (Numerals.Spell(bare) is string numeral)
        {
            return numeral.Split(' ');
        }

        string[] parts = bare.Split('-', StringSplitOptions.RemoveEmptyEntries);
        if (parts.Length > 1 && parts.Any(part => Numerals.Spell(part) is not null))
        {
            return parts.SelectMany(Say);
        }

        return bare.Trim('-') switch
        {
            "&" => ["and"],
            "%" => ["percent"],
            string marks when !marks.AsSpan().ContainsAnyExcept("'_·") => [],
            [.., '.', _] => [written],
            string word => [word],
        };
    }
}
