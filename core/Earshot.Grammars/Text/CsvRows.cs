using System.Text;

namespace Earshot.Text;

/// <summary>
/// The rows of delimited text, as in RFC 4180. A quotation mark counts only at the start of a cell. The packages for
/// this map rows to objects by reflection, which NativeAOT cannot trim.
/// </summary>
internal static class CsvRows
{
    /// <summary>The rows that are not blank, each with its first line and with no blanks around a cell.</summary>
    /// <param name="text">With line feeds for line ends.</param>
    public static IEnumerable<(int Line, string[] Cells)> Of(string text, char delimiter)
    {
        for (int at = 0, line = 1; at < text.Length;)
        {
            (int start, List<string> cells) = (at, []);
            do
            {
                cells.Add(TakeCell(text, ref at, delimiter).Trim());
            }
            while (at < text.Length && text[at++] == delimiter);

            if (cells.Exists(cell => cell.Length > 0))
            {
                yield return (line, [.. cells]);
            }

            line += text.AsSpan(start..at).Count('\n');
        }
    }

    private static string TakeCell(string text, ref int at, char delimiter)
    {
        while (at < text.Length && text[at] == ' ')
        {
            at++;
        }

        string quoted = at < text.Length && text[at] == '"' ? TakeQuoted(text, ref at) : "";
        ReadOnlySpan<char> rest = text.AsSpan(at);
        rest = rest.IndexOfAny(delimiter, '\n') is >= 0 and int length ? rest[..length] : rest;
        at += rest.Length;
        return string.Concat(quoted, rest);
    }

    /// <summary>One that is never closed takes the rest of the text.</summary>
    private static string TakeQuoted(string text, ref int at)
    {
        var cell = new StringBuilder();
        for (at++; at < text.Length; at++)
        {
            if (text[at] == '"' && !text.AsSpan(++at).StartsWith('"'))
            {
                break;
            }

            cell.Append(text[at]);
        }

        return cell.ToString();
    }
}
