using Earshot.Text;

namespace Earshot.Tools.Corpus;

/// <summary>One recording in a manifest.</summary>
/// <param name="Origin">The manifest and line that name it, for messages; null in a folder.</param>
/// <param name="Labels">Its other columns, by their lower-case names; see <see cref="Column"/>.</param>
internal sealed record ManifestRow(
    string? Origin, string Path, string[] Words, IReadOnlyDictionary<string, string> Labels)
{
    /// <summary>Where the same speech is, as a close microphone heard it; null if the row names no such file.</summary>
    public string? ClosePath { get; init; }

    public string Text => string.Join(' ', Words);

    /// <summary>Empty if it is not known.</summary>
    public string Speaker => Labels.GetValueOrDefault(Column.Speaker, "");

    /// <summary>A recording of which nothing else is known.</summary>
    public static ManifestRow Of(string path) => new(null, path, [], new Dictionary<string, string>());

    /// <summary>It has words, and no other than these.</summary>
    public bool SaysOnly(Func<string, bool> isKnown) => Words.Length > 0 && Words.All(isKnown);

    /// <summary>A line that says where the row is, which file it names, and then "cause; cure".</summary>
    public string Blame(string fault) => $"{(Origin is null ? "" : $"{Origin}: ")}{Printable.Of(Path)}: {fault}";
}
