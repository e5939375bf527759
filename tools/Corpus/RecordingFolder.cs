using Earshot.CommandLine;
using Earshot.Text;

namespace Earshot.Tools.Corpus;

/// <summary>A folder that serves as a manifest: it has a table of its own, or WORD/*.wav.</summary>
internal static class RecordingFolder
{
    /// <summary>Where a zip file from macOS keeps a stub of each file.</summary>
    private const string MacStubs = "__MACOSX";

    /// <summary><c>earshot listen --record</c> writes the first, and a spreadsheet saves the others.</summary>
    private static readonly string[] TableNames = [ManifestFile.Name, "manifest.csv", "manifest.txt"];

    private static readonly string[] AudioEndings =
        [".wav", ".m4a", ".mp3", ".flac", ".ogg", ".opus", ".aac", ".aif", ".aiff", ".wma", ".amr", ".3gp", ".webm"];

    /// <summary>Null unless the path is a folder that has a table of its own.</summary>
    public static string? TableIn(string path) => TablesIn(path).FirstOrDefault();

    /// <summary>Hidden files, such as those that macOS leaves beside each recording, are passed over.</summary>
    public static string[] WaveFiles(string folder)
    {
        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };
        return
        [
            .. InputException.Guard(folder, () => Directory.GetFiles(folder, "*.wav", options))
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>Those of WORD/*.wav and, where no text is needed, of *.wav.</summary>
    public static List<ManifestRow> Rows(string folder, List<string> faults, bool needsText)
    {
        List<ManifestRow> rows = [];
        foreach (string wordFolder in Directory.GetDirectories(folder).Order(StringComparer.Ordinal))
        {
            if (Path.GetFileName(wordFolder) is not (['.', ..] or MacStubs) and string name
                && Spoken.Transcribed(name) is [_, ..] words)
            {
                rows.AddRange(
                    Takes(wordFolder, faults, needsText).Select(file => ManifestRow.Of(file) with { Words = words }));
            }
        }

        return [.. rows, .. needsText ? [] : WaveFiles(folder).Select(ManifestRow.Of)];
    }

    /// <summary>A warning about a second table, which may be the one with the transcripts; or null.</summary>
    public static string? ExplainSecondTable(string path) => TablesIn(path) is [string used, string other, ..]
        ? $"{Printable.Of(other)}: it is not used, but {Path.GetFileName(used)} is; name the table, not its folder"
        : null;

    /// <summary>A warning about the recordings in and under a folder that are not among those used; or null.</summary>
    public static string? ExplainLeftOut(string folder, IEnumerable<string> used)
    {
        // Deep enough for WORD/SPEAKER/*.wav, and no walk through a whole disk.
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2 };
        string[] left =
        [
            .. Directory.EnumerateFiles(folder, "*", options)
                .Where(file => AudioEndings.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase))
                .Except(used)
                .Order(StringComparer.Ordinal),
        ];
        return left is [string first, ..]
            ? $"{Printable.Of(first)}: this recording {(left.Length > 1 ? $"and {left.Length - 1} more are" : "is")} "
                + "left out; only WAV files beside the others are used"
            : null;
    }

    private static string[] Takes(string wordFolder, List<string> faults, bool needsAny)
    {
        try
        {
            string[] files = WaveFiles(wordFolder);
            return files is [] && needsAny
                ? throw new InputException($"{Printable.Of(wordFolder)}: no WAV files in this command's folder; "
                    + "convert its recordings with ffmpeg, or take it away")
                : files;
        }
        catch (InputException fault)
        {
            faults.Add(fault.Message);
            return [];
        }
    }

    private static string[] TablesIn(string path)
    {
        var finder = new FileFinder(Path.Combine(path, ManifestFile.Name));
        return Directory.Exists(path) ? [.. TableNames.Select(finder.Locate).Where(File.Exists)] : [];
    }
}
