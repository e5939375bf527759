using Earshot.Meanings;

namespace Earshot.Tools.Grammars;

/// <summary>What may be said, and what it means.</summary>
/// <param name="Words">In lower case and in the order of their first use. Each is part of some phrase.</param>
/// <param name="Origins">For each word, "file:line" of its first use.</param>
/// <param name="Acceptor">The phrases.</param>
/// <param name="Meanings">Null for a list of phrases, where each phrase is its own intent.</param>
internal sealed record Grammar(string[] Words, string[] Origins, WordAcceptor Acceptor, MeaningGraph? Meanings);
