using System.Text.RegularExpressions;
using Earshot.Text;

namespace Earshot.Pronunciation;

/// <summary>
/// The reader of a dictionary that is a table with a header. It gives lines of a word and its phones.
/// </summary>
internal static partial class DictionaryTable
{
    private const string Words = "words?", Phones = @"(phones|phonemes|pronunciations?)( ?\d)?";

    // A header that was typed with a space is one cell, which names both.
    [GeneratedRegex($"^{Words}( {Phones})?$")]
    private static partial Regex WordColumn { get; }

    [GeneratedRegex($"^({Words} )?{Phones}$")]
    private static partial Regex PhoneColumn { get; }

    /// <summary>Each line keeps its number. Text without a header is returned as it is.</summary>
    public static string Flatten(string text)
    {
        static bool IsHeader(string[] names) => names.Any(WordColumn.IsMatch) && names.Any(PhoneColumn.IsMatch);

        return DelimitedText.Find(text, IsHeader, DelimitedText.TopLines) is DelimitedText table
            ? table.Flatten(Array.FindIndex(table.Header, WordColumn.IsMatch), PhoneColumn.IsMatch)
            : text;
    }
}
