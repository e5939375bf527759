using System.Collections.ObjectModel;

namespace Earshot.Semantics;

/// <summary>The semantic interpretation of a phrase: its intent and slots.</summary>
internal sealed record Interpretation(string Intent, IReadOnlyDictionary<string, string> Slots)
{
    /// <summary>That of words which are no whole phrase yet.</summary>
    public static Interpretation None { get; } = new("", ReadOnlyDictionary<string, string>.Empty);

    /// <summary>For each slot, in order, the places of its words in the phrase.</summary>
    public int[][] SlotWords { get; init; } = [];

    /// <summary>Both have the same intent, and the same words in each slot.</summary>
    public bool Agrees(Interpretation? other) =>
        Intent == other?.Intent
        && Slots.Count == other.Slots.Count
        && Slots.Keys.All(name => other.Slots.TryGetValue(name, out string? value) && value == Slots[name]);
}
