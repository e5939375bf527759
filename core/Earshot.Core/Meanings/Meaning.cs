namespace Earshot.Meanings;

/// <summary>What a phrase asks for, and with which values.</summary>
internal sealed record Meaning(string Intent, IReadOnlyDictionary<string, string> Slots);
