namespace Earshot.Semantics;

/// <summary>What a phrase asks for, and with which values.</summary>
internal sealed record Interpretation(string Intent, IReadOnlyDictionary<string, string> Slots);
