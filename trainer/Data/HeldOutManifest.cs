using System.Text;
using Earshot.Tools.Corpus;

namespace Earshot.Trainer.Data;

/// <summary>
/// A manifest of the recordings that were set aside, for <c>earshot-model evaluate</c> and for tuning.
/// </summary>
internal static class HeldOutManifest
{
    public static byte[] Of(Clip[] clips) => Encoding.UTF8.GetBytes(string.Concat(clips
        .Select(clip => Line(Path.GetFullPath(clip.Row.Path), clip.Row.Speaker, clip.Row.Text))
        .Prepend(Line(Column.Path, Column.Speaker, Column.Text))));

    private static string Line(params string[] cells) => $"{string.Join('\t', cells.Select(Quoted))}\n";

    private static string Quoted(string cell) =>
        cell.AsSpan().ContainsAny("\t\"") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
}
