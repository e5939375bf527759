namespace Earshot.Text;

/// <summary>
/// The sizes at which a grammar is refused. Each is far beyond what a device can listen for, and near enough that the
/// refusal comes in a second or so.
/// </summary>
internal static class Limits
{
    public const int GrammarBytes = 4 << 20;

    public const int DictionaryBytes = 64 << 20;

    /// <summary>Characters in a word, a tag or a rule's name.</summary>
    public const int NameLength = 200;

    /// <summary>Brackets within brackets. With <see cref="OperatorsInARow"/>, it bounds the depth of calls.</summary>
    public const int Nesting = 100;

    /// <summary>Tags, stars and pluses after one item.</summary>
    public const int OperatorsInARow = 10;

    public const int ListItems = 100_000;

    /// <summary>A range's steps; its decimal places; and a bound on its numbers with the point left out.</summary>
    public const int RangeSteps = 1_000_000, RangePlaces = 4, RangeSize = 1_000_000_000;

    /// <summary>Arcs of the grammar with its rules written out, and of its acceptor.</summary>
    public const int Arcs = 500_000;
}
