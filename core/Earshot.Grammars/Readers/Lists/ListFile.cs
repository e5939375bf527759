using System.Text.RegularExpressions;
using Earshot.Text;

namespace Earshot.Readers.Lists;

/// <summary>The reader of a list's items: one a line, or a table with the columns say and value.</summary>
internal static partial class ListFile
{
    private const string Say = "say", Value = "value";

    [GeneratedRegex(@"^[^\S\n]*(#(?![0-9])|//).*", RegexOptions.Multiline)]
    private static partial Regex CommentLine { get; }

    /// <exception cref="InputException">With a line for each fault.</exception>
    public static ListItem[] Read(string path)
    {
        string text = CommentLine.Replace(Spoken.Plain(SourceText.ReadList(path)), "");
        return DelimitedText.Find(text, names => names.Contains(Say), DelimitedText.TopLines) is DelimitedText table
            && (table.Header.Length > 1 || text.Split('\n')[..(table.HeaderLine - 1)].All(string.IsNullOrWhiteSpace))
                ? ReadTable(path, table)
                : ReadLines(path, text.Split('\n'));
    }

    private static ListItem[] ReadTable(string path, DelimitedText table)
    {
        (int say, int value) = (Array.IndexOf(table.Header, Say), Array.IndexOf(table.Header, Value));
        (List<ListItem> items, var faults) = ([], new Faults());
        if (value < 0 && table.Header.Count(name => name != "") > 1)
        {
            faults.Add(new(path, table.HeaderLine), $"no column is headed {Value}; name one so, or keep only {Say}");
        }

        foreach ((int line, string[] cells) in table.Rows)
        {
            string? fault = cells.Any(cell => cell.Contains('\n')) ? DelimitedText.OpenCellFault
                : cells.Skip(table.Header.Length).Any(cell => cell != "")
                    ? "more cells than the header has; quote the one with a separator"
                : null;
            if (fault is not null)
            {
                faults.Add(new Place(path, line), fault);
            }

            string? mapped = cells.ElementAtOrDefault(value) is [_, ..] cell ? cell : null;
            items.Add(new ListItem(cells.ElementAtOrDefault(say) ?? "", mapped) { Origin = new Place(path, line) });
        }

        faults.ThrowIfAny();
        return [.. items];
    }

    private static ListItem[] ReadLines(string path, string[] lines)
    {
        ListItem[] items =
        [
            .. lines.Select((line, index) => new ListItem(line.Trim()) { Origin = new Place(path, index + 1) })
                .Where(item => item.Say != ""),
        ];

        // Else a telephone number beside each name would have to be said with it.
        return items.Length > 0 && Array.TrueForAll(items, item => ListLayout.HasCells(item.Say))
            ? throw new InputException(
                $"{items[0].Origin}: this is a table of several columns; head two of them {Say} and {Value}")
            : items;
    }
}
