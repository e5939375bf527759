using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Earshot.Writing;

namespace Earshot.Tools;

/// <summary>A table as a spreadsheet saves it. Whatever stands above its header is a title.</summary>
/// <param name="Delimiter">What parts its cells.</param>
/// <param name="HeaderLine">Counted from 1.</param>
/// <param name="Header">The names of its columns, in lower case.</param>
/// <param name="Rows">Those below the header that are not blank, each with the line where it starts.</param>
internal sealed record DelimitedText(
    string Delimiter, int HeaderLine, string[] Header, IEnumerable<(int Line, string[] Cells)> Rows)
{
    private static readonly string[] Delimiters = ["\t", ",", ";", "|"];

    /// <summary>Null if no delimiter makes a header of any row.</summary>
    /// <param name="text">With line feeds for line ends.</param>
    /// <param name="isHeader">It gets a row's cells in lower case.</param>
    /// <param name="lastHeaderLine">Spares the search through a long text that is no table.</param>
    public static DelimitedText? Find(string text, Func<string[], bool> isHeader, int lastHeaderLine = int.MaxValue) =>
        (from delimiter in Delimiters
         let rows = RowsOf(text, delimiter)
         from row in rows.TakeWhile(row => row.Line <= lastHeaderLine)
         let names = Array.ConvertAll(row.Cells, Wording.Tidy)
         where isHeader(names)
         select new DelimitedText(delimiter, row.Line, names, rows.Where(later => later.Line > row.Line)))
        .FirstOrDefault();

    private static IEnumerable<(int Line, string[] Cells)> RowsOf(string text, string delimiter)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        for (int line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            string[] cells = Array.ConvertAll(parser.Record!, cell => cell.Trim());
            if (cells.Any(cell => cell.Length > 0))
            {
                yield return (line, cells);
            }
        }
    }
}
