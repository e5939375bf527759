using Earshot.CommandLine;
using Earshot.Semantics;

namespace Earshot.Tools.Grammars;

/// <summary>A finite-state grammar: what may be said, and what it means.</summary>
/// <param name="Words">In lower case and in the order of their first use. Each is part of some phrase.</param>
/// <param name="Origins">Where each word is first used.</param>
/// <param name="Semantics">Null for a list of phrases, where each phrase is its own intent.</param>
internal sealed record Grammar(string[] Words, Place[] Origins, WordAcceptor Acceptor, SemanticGraph? Semantics)
{
    /// <summary>Those that its words come from.</summary>
    public IEnumerable<string> Files => Origins.Select(place => place.File).Distinct();
}
