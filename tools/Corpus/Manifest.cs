using Earshot.CommandLine;
using Earshot.Text;

namespace Earshot.Tools.Corpus;

/// <summary>A manifest: recordings with their words, from a table or a <see cref="RecordingFolder"/>.</summary>
internal static class Manifest
{
    /// <summary>Hours of commands. Matching a transcript to what was heard takes the square of this.</summary>
    private const int MaxWords = 10_000;

    /// <summary>Returns the good rows, and adds a line to <paramref name="faults"/> for each bad one.</summary>
    /// <param name="path">A table or a folder.</param>
    /// <param name="faults">Those found so far.</param>
    /// <param name="needed">What a good row has.</param>
    public static List<ManifestRow> Read(string path, List<string> faults, RequiredLabels needed = RequiredLabels.Words)
    {
        int faultsBefore = faults.Count;
        path = RecordingFolder.TableIn(path) ?? path;
        List<ManifestRow> rows = InputException.Guard(path, () =>
            Directory.Exists(path) ? RecordingFolder.Rows(path, faults, needsText: needed != RequiredLabels.None)
            : needed == RequiredLabels.None && path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase)
                ? [ManifestRow.Of(path)]
            : ReadTable(path, faults, needed));
        return rows.Count > 0 || faults.Count > faultsBefore
            ? rows
            : throw new InputException(
                $"{Printable.Of(path)}: no recordings; give rows of path and text, or a folder of WORD/*.wav");
    }

    private static List<ManifestRow> ReadTable(string path, List<string> faults, RequiredLabels needed)
    {
        DelimitedText table = FindTable(path, needed);
        var finder = new FileFinder(path);
        var rows = new List<ManifestRow>();
        foreach ((int line, string[] cells) in table.Rows)
        {
            var named = table.Header.Zip(cells).Where(cell => cell.First.Length > 0).ToDictionary();
            named.Remove(Column.Path, out string? file);
            named.Remove(Column.Text, out string? text);
            named.Remove(Column.Close, out string? close);
            string[] words = Spoken.Transcribed(text ?? "");
            string? fault =
                cells.Any(cell => cell.Contains('\n')) ? DelimitedText.OpenCellFault
                : cells.Any(cell => cell.Contains('\0')) ? "a zero byte shows that the row is damaged; write it again"
                : cells.Skip(table.Header.Length).Any(cell => cell.Length > 0)
                    ? "more cells than the header has; quote the one with a separator"
                : string.IsNullOrEmpty(file) ? "no path; name a WAV file"
                : words.Length == 0 && !Suffices(named.Keys.Where(name => named[name] != ""), needed)
                    ? "no text; write what is said"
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

    /// <summary>These columns will do without the text.</summary>
    private static bool Suffices(IEnumerable<string> columns, RequiredLabels needed) =>
        needed == RequiredLabels.None || (needed == RequiredLabels.WordsOrMeaning && columns.Any(Column.IsMeaning));

    private static DelimitedText FindTable(string path, RequiredLabels needed)
    {
        bool IsHeader(string[] names) =>
            names.Contains(Column.Path) && (names.Contains(Column.Text) || Suffices(names, needed));

        DelimitedText table = DelimitedText.Find(TextFile.Read(path, ManifestFile.MaxBytes), IsHeader)
            ?? throw new IOException("no header with the columns path and text; name them so in the first row");
        var uses = table.Header.CountBy(name => name);
        return uses.FirstOrDefault(use => use is { Key: not "", Value: > 1 }).Key is string twice
            ? throw new InputException(
                $"{new Place(path, table.HeaderLine)}: two columns are called {twice}; rename one")
            : table;
    }
}
