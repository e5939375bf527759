using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Earshot.CommandLine;
using Earshot.Writing;

namespace Earshot.Tools.Corpus;

/// <summary>
/// Lists recordings with their words, from a table with the columns path and text, a folder that has such a table as
/// its <see cref="ManifestFile.Name"/>, or a folder of WORD/*.wav.
/// </summary>
internal static class Manifest
{
    /// <summary>Hours of commands. Matching a transcript to what was heard takes the square of this.</summary>
    private const int MaxWords = 10_000;

    private static readonly string[] Delimiters = ["\t", ",", ";", "|"];

    /// <summary>Returns the good rows, and adds a line to <paramref name="faults"/> for each bad one.</summary>
    /// <param name="path">A table or a folder.</param>
    /// <param name="faults">Those found so far.</param>
    /// <param name="needsText">If not, a row may have no words, and WAV files serve as they are.</param>
    public static List<ManifestRow> Read(string path, List<string> faults, bool needsText = true)
    {
        int faultsBefore = faults.Count;
        path = TableIn(path) ?? path;
        List<ManifestRow> rows = InputException.Guard(path, () =>
            Directory.Exists(path) ? ReadFolder(path, faults, needsText)
            : !needsText && path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase) ? [.. Untranscribed([path])]
            : ReadTable(path, faults, needsText));
        return rows.Count > 0 || faults.Count > faultsBefore
            ? rows
            : throw new InputException(
                $"{Printable.Of(path)}: no recordings; give rows of path and text, or a folder of WORD/*.wav");
    }

    /// <summary>Null unless the path is a folder that has a table of its own.</summary>
    public static string? TableIn(string path) =>
        Directory.Exists(path) && Path.Combine(path, ManifestFile.Name) is var table && File.Exists(table)
            ? table
            : null;

    public static ManifestRow[] Untranscribed(string[] files) =>
        [.. files.Select(file => new ManifestRow(null, file, [], new Dictionary<string, string>()))];

    private static List<ManifestRow> ReadFolder(string folder, List<string> faults, bool needsText)
    {
        List<ManifestRow> rows = [];
        foreach (string wordFolder in Directory.GetDirectories(folder).Order(StringComparer.Ordinal))
        {
            if (Path.GetFileName(wordFolder) is not ['.', ..] and string name
                && Spoken.Transcribed(name) is [_, ..] words)
            {
                string[] files = Recordings.InFolder(wordFolder);
                rows.AddRange(Untranscribed(files).Select(row => row with { Words = words }));
                if (files is [] && needsText)
                {
                    faults.Add($"{Printable.Of(wordFolder)}: no WAV files in this command's folder; "
                        + "convert its recordings with ffmpeg, or take it away");
                }
            }
        }

        return [.. rows, .. Untranscribed(needsText ? [] : Recordings.InFolder(folder))];
    }

    private static List<ManifestRow> ReadTable(string path, List<string> faults, bool needsText)
    {
        string text = TextFile.Read(path, ManifestFile.MaxBytes);
        foreach (string delimiter in Delimiters)
        {
            // Whatever stands above the header is a title.
            using IEnumerator<(int Line, string[] Cells)> records = Records(text, delimiter).GetEnumerator();
            while (records.MoveNext())
            {
                string[] header = Array.ConvertAll(records.Current.Cells, Wording.Tidy);
                if (header.Contains(Column.Path) && (header.Contains(Column.Text) || !needsText))
                {
                    return ReadRows(path, header, records, faults, needsText);
                }
            }
        }

        throw new IOException("no header with the columns path and text; name them so in the first row");
    }

    private static List<ManifestRow> ReadRows(
        string path,
        string[] header,
        IEnumerator<(int Line, string[] Cells)> records,
        List<string> faults,
        bool needsText)
    {
        if (header.CountBy(name => name).FirstOrDefault(use => use is { Key: not "", Value: > 1 }).Key is string twice)
        {
            throw new InputException(
                $"{new Place(path, records.Current.Line)}: two columns are called {Printable.Of(twice)}; rename one");
        }

        var finder = new FileFinder(path);
        var rows = new List<ManifestRow>();
        while (records.MoveNext())
        {
            (int line, string[] cells) = records.Current;
            Dictionary<string, string> named = header.Zip(cells).Where(cell => cell.First.Length > 0).ToDictionary();
            named.Remove(Column.Path, out string? file);
            named.Remove(Column.Text, out string? text);
            named.Remove(Column.Close, out string? close);
            string[] words = Spoken.Transcribed(text ?? "");
            string? fault =
                cells.Any(cell => cell.Contains('\n')) ? "a cell runs over several lines; close its quotation mark"
                : cells.Any(cell => cell.Contains('\0')) ? "a zero byte shows that the row is damaged; write it again"
                : cells.Skip(header.Length).Any(cell => cell.Length > 0)
                    ? "more cells than the header has; quote the one with a separator"
                : string.IsNullOrEmpty(file) ? "no path; name a WAV file"
                : words.Length == 0 && needsText ? "no text; write what is said"
                : words.Length > MaxWords ? $"the text passes the limit of {MaxWords:N0} words; cut the recording up"
                : null;
            var place = new Place(path, line);
            if (fault is null)
            {
                var labels = named.ToDictionary(cell => cell.Key, cell => Column.LabelOf(cell.Key, cell.Value));
                rows.Add(new ManifestRow($"{place}", finder.Locate(file!), words, labels)
                {
                    ClosePath = string.IsNullOrEmpty(close) ? null : finder.Locate(close),
                });
            }
            else
            {
                faults.Add($"{place}: {fault}");
            }
        }

        return rows;
    }

    /// <summary>The rows that are not blank, each with the line where it starts.</summary>
    private static IEnumerable<(int Line, string[] Cells)> Records(string text, string delimiter)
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
