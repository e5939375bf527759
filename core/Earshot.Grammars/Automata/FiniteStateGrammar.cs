using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Automata;

/// <summary>A finite-state grammar: what may be said, and what it means.</summary>
/// <param name="Words">
/// In lower case and in the order of their first use. Each is part of some phrase, or will be when a list has items.
/// </param>
/// <param name="Origins">Where each word is first used.</param>
/// <param name="Semantics">Null for a list of phrases, where each phrase is its own intent.</param>
internal sealed record FiniteStateGrammar(
    string[] Words, Place[] Origins, WordAcceptor Acceptor, SemanticGraph? Semantics)
{
    /// <summary>All that it was read from.</summary>
    public string[] Files { get; init; } = [];

    /// <summary>So many of the words, the last ones, are only in lists, and so are probably names.</summary>
    public int ListedCount { get; init; }

    /// <summary>The slots that lists fill, whose words and values may change.</summary>
    public string[] ListSlots { get; init; } = [];

    public bool IsListed(int word) => word >= Words.Length - ListedCount;
}
