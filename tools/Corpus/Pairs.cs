using Earshot.CommandLine;

namespace Earshot.Tools.Corpus;

/// <summary>Loads recordings that need no text, each with the close recording that its row may name.</summary>
internal static class Pairs
{
    public const string CloseColumn = "close";

    /// <param name="manifests">Tables, folders or WAV files.</param>
    /// <param name="progress">Shows the work.</param>
    /// <exception cref="InputException">With a line for each bad row and file.</exception>
    public static (Clip Far, Clip? Close)[] Load(string[] manifests, IProgressDisplay progress)
    {
        var faults = new List<string>();
        (ManifestRow Far, ManifestRow? Close)[] rows =
        [
            .. from manifest in manifests
               from row in Manifest.Read(manifest, faults, needsText: false)
               let close = row.Labels.GetValueOrDefault(CloseColumn, "").Replace("\0", "")
               select (row, close.Length > 0 ? row with { Path = Manifest.Locate(manifest, close) } : null),
        ];
        Clip[] clips = Recordings.LoadRows(
            [.. rows.Select(row => row.Far), .. rows.Select(row => row.Close).OfType<ManifestRow>()], faults, progress);
        int nextClose = rows.Length;
        return [.. rows.Select((row, i) => (clips[i], row.Close is null ? null : clips[nextClose++]))];
    }
}
