using System.Text.RegularExpressions;

namespace Earshot.Tools.Grammars.Text;

/// <summary>Turns a dictionary that is a table with a header into lines of a word and its phones.</summary>
internal static partial class DictionaryTable
{
    /// <summary>Room for a title.</summary>
    private const int LastHeaderLine = 10;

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

        if (DelimitedText.Find(text, IsHeader, LastHeaderLine) is not DelimitedText table)
        {
            return text;
        }

        int word = Array.FindIndex(table.Header, WordColumn.IsMatch);
        bool HoldsPhones(int column) => column != word
            && (table.Header.ElementAtOrDefault(column) is not [_, ..] name || PhoneColumn.IsMatch(name));

        // With its own delimiter, a comment that starts with ;; stays one.
        string delimiter = table.Delimiter == ";" ? ";" : "\t";
        string[] lines = new string[text.AsSpan().Count('\n') + 1];
        foreach ((int line, string[] cells) in table.Rows)
        {
            string?[] kept = [cells.ElementAtOrDefault(word), .. cells.Where((_, column) => HoldsPhones(column))];
            lines[line - 1] = string.Join(delimiter, kept).Replace('\n', '\t');
        }

        return string.Join('\n', lines);
    }
}
