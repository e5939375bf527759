namespace Earshot;

/// <summary>What a <see cref="Grammar"/> is compiled with.</summary>
public sealed class GrammarOptions
{
    /// <summary>
    /// The items of rules or lists, by their names. The grammar need not define these, and they may be empty.
    /// </summary>
    public IDictionary<string, IReadOnlyList<ListItem>> Lists { get; } =
        new Dictionary<string, IReadOnlyList<ListItem>>();

    /// <summary>The paths of files with more pronunciations, in CMU's format.</summary>
    public IList<string> Dictionaries { get; } = [];
}
