namespace Earshot.Semantics;

/// <summary>The semantic interpretation of a phrase: its intent and slots.</summary>
internal sealed record Interpretation(string Intent, IReadOnlyDictionary<string, string> Slots);
