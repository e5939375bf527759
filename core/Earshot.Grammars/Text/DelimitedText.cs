using Earshot.Orthography;

namespace Earshot.Text;

/// <summary>A table as a spreadsheet saves it. Whatever stands above its header is a title.</summary>
/// <param name="Delimiter">What parts its cells.</param>
/// <param name="HeaderLine">Counted from 1.</param>
/// <param name="Header">The names of its columns, in lower case.</param>
/// <param name="Rows">Those below the header that are not blank, each with the line where it starts.</param>
internal sealed record DelimitedText(
    string Delimiter, int HeaderLine, string[] Header, IEnumerable<(int Line, string[] Cells)> Rows)
{
    /// <summary>Where to look for a header in text that need not be a table. It leaves room for a title.</summary>
    public const int TopLines = 10;

    /// <summary>A quotation mark that is left open takes the rows below it into its cell.</summary>
    public const string OpenCellFault = "a cell runs over several lines; close its quotation mark";

    private static readonly string[] Delimiters = ["\t", ",", ";", "|"];

    /// <summary>Null if no delimiter makes a header of any row.</summary>
    /// <param name="text">With line feeds for line ends.</param>
    /// <param name="isHeader">It gets a row's cells in lower case.</param>
    /// <param name="lastHeaderLine">Spares the search through a long text that is no table.</param>
    public static DelimitedText? Find(string text, Func<string[], bool> isHeader, int lastHeaderLine = int.MaxValue) =>
        (from delimiter in Delimiters
         let rows = CsvRows.Of(text, delimiter[0])
         from row in rows.TakeWhile(row => row.Line <= lastHeaderLine)
         let names = Array.ConvertAll(row.Cells, TextNormalizer.Tidy)
         where isHeader(names)
         select new DelimitedText(delimiter, row.Line, names, rows.Where(later => later.Line > row.Line)))
        .FirstOrDefault();

    /// <summary>
    /// The table as plain text, in which each row keeps its line: one column, and after it the others that are wanted
    /// or lie beyond the last name.
    /// </summary>
    public string Flatten(int first, Func<string, bool> isWanted)
    {
        int lastNamed = Array.FindLastIndex(Header, name => name != "");
        bool Follows(int column) => column != first && (column > lastNamed || isWanted(Header[column]));

        // With semicolons, a comment that starts with two of them stays one.
        string delimiter = Delimiter == ";" ? ";" : "\t";
        List<string> lines = [];
        foreach ((int line, string[] cells) in Rows)
        {
            string?[] kept = [cells.ElementAtOrDefault(first), .. cells.Where((_, column) => Follows(column))];
            lines.AddRange(Enumerable.Repeat("", Math.Max(0, line - 1 - lines.Count)));
            lines.Add(string.Join(delimiter, kept).Replace('\n', '\t'));
        }

        return string.Join('\n', lines);
    }
}
