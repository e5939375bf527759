using System.Collections.ObjectModel;

namespace Earshot.Semantics;

/// <summary>The semantic interpretation of a phrase: its intent, and its slots' words and values.</summary>
internal sealed record Interpretation(string Intent, IReadOnlyDictionary<string, string> Slots)
{
    /// <summary>That of words which are no whole phrase yet.</summary>
    public static Interpretation None { get; } = new("", ReadOnlyDictionary<string, string>.Empty);

    /// <summary>One for each slot, and for each constant.</summary>
    public IReadOnlyDictionary<string, SlotValue> Values { get; init; } = ReadOnlyDictionary<string, SlotValue>.Empty;

    /// <summary>For each slot, in order, the places of its words in the phrase.</summary>
    public int[][] SlotWords { get; init; } = [];

    public static bool AreEqual<T>(IReadOnlyDictionary<string, T> one, IReadOnlyDictionary<string, T> other)
        where T : class =>
        one.Count == other.Count && one.Keys.All(name => other.TryGetValue(name, out T? own) && own.Equals(one[name]));

    /// <summary>Both have the same intent and values, in whatever words.</summary>
    public bool Agrees(Interpretation? other) => Intent == other?.Intent && AreEqual(Values, other.Values);
}
