using Earshot.Semantics;

namespace Earshot.Tests.Support;

/// <summary>What a phrase means under a compiled grammar, written so that a number differs from its text.</summary>
internal static class Meanings
{
    /// <summary>As in <c>call contact="id-1" times=2</c>; null if the grammar lacks the phrase.</summary>
    public static string? Understand(this Grammar grammar, string phrase) => grammar.Model.Understand(phrase);

    public static string? Understand(this Model model, string phrase) =>
        model.Grammar.FindPhrase(phrase) is int[] words && model.Grammar.Interpret(words) is Interpretation meaning
            ? Describe(meaning.Intent, meaning.Values)
            : null;

    public static string Meaning(this Recognition heard) => Describe(heard.Intent, heard.Values);

    /// <summary>Its lines, without the scratch folder's name.</summary>
    public static string[] Refusal(Func<object> work, Scratch? scratch = null) =>
        Assert.Throws<GrammarException>(work).Message.Replace($"{scratch?.Folder ?? "?"}/", "").Split('\n');

    /// <summary>All but those about how the phrases sound.</summary>
    public static string[] ReadingWarnings(this Grammar grammar) =>
        [.. grammar.Warnings.Where(line => !line.Contains("too short") && !line.Contains("sound"))];

    private static string Describe(string intent, IReadOnlyDictionary<string, SlotValue> values) => string.Join(
        ' ',
        values.Select(slot => slot.Value.IsText ? $"{slot.Key}=\"{slot.Value}\"" : $"{slot.Key}={slot.Value}")
            .Order(StringComparer.Ordinal)
            .Prepend(intent));
}
