using Earshot.Text;

namespace Earshot.Host.Toml;

/// <summary>A value with its key as it was written, and its line.</summary>
/// <param name="Key">For an item of a list, the list's key.</param>
/// <param name="Place">Where the key is, or the item.</param>
/// <param name="Value">
/// A string, long, double, bool or <see cref="Tomlyn.TomlDateTime"/>; a <see cref="List{T}"/> of nodes for a list; a
/// <see cref="Members"/> for a table.
/// </param>
internal sealed record TomlNode(string Key, Place Place, object Value)
{
    /// <summary>Keys are the same in any letter case, and with - for _.</summary>
    public static string Fold(string key) => key.Replace('-', '_').ToLowerInvariant();

    /// <summary>A table's nodes by their folded keys, in the order of the file.</summary>
    public sealed class Members : OrderedDictionary<string, TomlNode>;
}
