using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Earshot.Orthography;

namespace Earshot.Text;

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

    /// <summary>In lower case, without punctuation, and with numerals spelt out in English.</summary>
    public static string[] Words(string text) => Split(text, Say);

    /// <summary>The same with numerals as they are, because a transcript may be in any language.</summary>
    public static string[] Transcribed(string text) => Split(text, WithoutMarks);

    /// <summary>
    /// A phrase in the form of the model's results. It is read as a grammar is, unless the model has it as it is typed,
    /// as one that was trained on "3" does.
    /// </summary>
    public static string AsHeardBy(Model model, string typed) =>
        TextNormalizer.Words(typed).All(model.Grammar.HasWord) ? TextNormalizer.Tidy(typed)
        : string.Join(' ', Words(typed));

    /// <summary>With one form for each character that keyboards and word processors give in several.</summary>
    public static string Plain(string text) => Ascii.IsValid(text)
        ? text
        : TextNormalizer.PlainApostrophes(Invisible.Replace(text, ""))
            .Replace('\u2010', '-').Replace('\u2011', '-').Replace('\u2212', '-');

    private static string[] Split(string text, Func<string, IEnumerable<string>> read) =>
        text.AsSpan().ContainsAnyExcept(LettersAndSpace)
            ? [.. TextNormalizer.Words(Punctuation.Replace(Quotation.Replace(Plain(text), "$1"), " ")).SelectMany(read)]
            : text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<string> Say(string written)
    {
        string bare = written.TrimEnd('.');
        if (Numerals.Spell(bare) is string numeral)
        {
            return numeral.Split(' ');
        }

        string[] parts = bare.Split('-', StringSplitOptions.RemoveEmptyEntries);

        // Numerals alone, as in 1-5, may be a range, a score or a telephone number.
        if (parts.Count(part => Numerals.Spell(part) is not null) is > 0 and int numerals && numerals < parts.Length)
        {
            return parts.SelectMany(Say);
        }

        return bare.Trim('-') switch
        {
            "&" => ["and"],
            "%" => ["percent"],
            "°" => ["degrees"],
            _ => WithoutMarks(written),
        };
    }

    /// <summary>An abbreviation such as "a.m." keeps its last full stop, as it does in the dictionary.</summary>
    private static string[] WithoutMarks(string written) => written.TrimEnd('.').Trim('-') switch
    {
        string marks when !marks.AsSpan().ContainsAnyExcept("'_·") => [],
        [.., '.', _] => [written],
        string word => [word],
    };
}
