using System.Text.RegularExpressions;
using Earshot.Text;

namespace Earshot.Readers.Lists;

/// <summary>
/// The layout of a phrase list, with what people put around it: comments, bullets, a title, other columns.
/// </summary>
internal static partial class ListLayout
{
    [GeneratedRegex(@"^[^\S\n]*(#|//).*", RegexOptions.Multiline)]
    private static partial Regex CommentLine { get; }

    /// <summary>"# 5" at the end of a line may be meant as "number five", so it is no comment.</summary>
    [GeneratedRegex(@"\s(#+(\s(?!\s*[0-9]+\s*$)|$)|//).*")]
    private static partial Regex TrailingComment { get; }

    /// <summary>
    /// What starts an item of a list: a bullet, also from a symbol font; a number or letter with a mark; or one in a
    /// cell of its own, as word processors and spreadsheets save it.
    /// </summary>
    [GeneratedRegex("""
        ^\s* ( [-+*]\s | [\p{So}\p{Co}→] | \(?([0-9]+(\.[0-9]+)* | [a-z] | [ivx]+)[.)]\s | [0-9]+(: | \ [-–])\s
            | ([0-9.]+ | [a-z§])\t | [0-9]+[,;](?=[\p{L}"]) ) (?=.*\w)
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex Marker { get; }

    [GeneratedRegex(@"^\W*((my|voice) )*(phrases?|commands?)\W*$|:[\s,;]*$", RegexOptions.IgnoreCase)]
    private static partial Regex Title { get; }

    /// <summary>A tab between words, or a comma or semicolon with no space after it and not within a number.</summary>
    [GeneratedRegex("""\w[^\w\t]*?((?<mark>\t)\W*?\w|(?<mark>[,;])("?\p{L}|(?<![0-9],)[0-9]))""")]
    private static partial Regex CellBreak { get; }

    [GeneratedRegex(@"\p{L}, [^,]+, ")]
    private static partial Regex Enumeration { get; }

    /// <summary>What is left of each line, which is nothing where it has no phrase.</summary>
    /// <exception cref="InputException">It is a table, and does not say which column has the phrases.</exception>
    public static string[] Phrases(string path, string text, Action<string> warn)
    {
        // Trailing comments go after the other columns, where cutting a cell could take its closing quotation mark.
        text = PhraseColumn(path, CommentLine.Replace(Spoken.Plain(text), ""), warn);
        string[] rows = Array.ConvertAll(text.Split('\n'), row => TrailingComment.Replace(row, ""));
        string[] lines = Array.ConvertAll(rows, row => Marker.Replace(row, ""));
        int[] filled = [.. Enumerable.Range(0, lines.Length).Where(i => HasWords(lines[i]))];
        if (filled is [int top, _, ..] && Title.IsMatch(lines[top]))
        {
            warn($"{new Place(path, top + 1)}: this is taken for a title; put # before it, or if not, move it down");
            (lines[top], filled) = ("", filled[1..]);
        }

        // A spreadsheet writes its delimiter in every row. In a few rows, it may be a slip of the hand.
        if (Array.FindIndex(lines, CellBreak.IsMatch) is >= 0 and int broken
            && CellBreak.Match(lines[broken]).Groups["mark"].Value is [char mark]
            && filled.Length > 1
            && filled.All(i => rows[i].Contains(mark)))
        {
            throw new InputException($"{new Place(path, broken + 1)}: this is a table of several columns; "
                + "keep only the phrases, or head their column with the word phrase");
        }

        if (Array.FindIndex(lines, line => CellBreak.IsMatch(line) || Enumeration.IsMatch(line)) is >= 0 and int joined)
        {
            warn($"{new Place(path, joined + 1)}: the whole line is one phrase; if it is several, give each a line");
        }

        return lines;
    }

    public static bool HasCells(string line) =>
        CellBreak.IsMatch(line) || line.Contains(",+", StringComparison.Ordinal);

    /// <summary>Text without such a header is returned as it is.</summary>
    private static string PhraseColumn(string path, string text, Action<string> warn)
    {
        static bool IsPhrase(string name) => name is "phrase" or "phrases";

        if (DelimitedText.Find(text, names => names.Any(IsPhrase), DelimitedText.TopLines) is not DelimitedText table)
        {
            return text;
        }

        if (table.Rows.FirstOrDefault(row => row.Cells.Any(cell => cell.Contains('\n'))).Line is > 0 and int open)
        {
            throw new InputException($"{new Place(path, open)}: {DelimitedText.OpenCellFault}");
        }

        if (table.Header.Count(name => name != "") > 1 || text.Split('\n')[..(table.HeaderLine - 1)].Any(HasWords))
        {
            warn($"{new Place(path, table.HeaderLine)}: only the phrases under this header are read; "
                + "for intents and slots, write JSGF");
        }

        return table.Flatten(Array.FindIndex(table.Header, IsPhrase), isWanted: _ => false);
    }

    private static bool HasWords(string line) => line.Any(char.IsLetterOrDigit);
}
