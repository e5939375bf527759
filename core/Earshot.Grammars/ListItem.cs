using Earshot.Readers.Lists;
using Earshot.Text;

namespace Earshot;

/// <summary>An item of a list, such as a contact or a station.</summary>
public sealed class ListItem
{
    /// <summary>Makes an item.</summary>
    /// <param name="say">What people say for it, as it is usually written.</param>
    /// <param name="value">
    /// What it stands for; null for its words. It is a number if it is written as one in JSON.
    /// </param>
    public ListItem(string say, string? value = null)
    {
        ArgumentNullException.ThrowIfNull(say);
        (Say, Typed) = (say, value is null ? null : SlotValue.OfNumberOrText(value));
    }

    /// <summary>What people say for it.</summary>
    public string Say { get; }

    /// <summary>What <see cref="Recognition.Values"/> gives for it; null for its words.</summary>
    public string? Value => Typed?.Text;

    internal SlotValue? Typed { get; init; }

    internal Place? Origin { get; init; }

    /// <summary>Reads a file with one item a line, or a table with the columns <c>say</c> and <c>value</c>.</summary>
    /// <exception cref="GrammarException">The file cannot be read, or has faults.</exception>
    public static IReadOnlyList<ListItem> ReadFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return GrammarException.Translate(() => ListFile.Read(path));
    }
}
