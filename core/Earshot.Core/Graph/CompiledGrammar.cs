using System.Collections.ObjectModel;
using Earshot.Orthography;
using Earshot.Semantics;

namespace Earshot.Graph;

/// <summary>
/// A compiled grammar: a vocabulary, a decoding graph and its semantics. Of the acoustic model it knows only the
/// numbers of the pdfs.
/// </summary>
internal sealed class CompiledGrammar
{
    /// <summary>Far more than a device can tell apart in noise.</summary>
    public const int MaxWords = 50_000;

    public CompiledGrammar(string[] words, DecodingGraph graph, SemanticGraph? semantics = null)
    {
        Require.Within(words.Length, semantics is null ? 1 : 0, MaxWords, "number of words");
        Require.That(words.All(IsWord), "word");
        Require.That(graph.StateCount > 1, "graph, which allows an utterance of no words");
        Require.That(Array.TrueForAll(graph.Arcs, arc => arc.Word < words.Length), "word in the graph");
        (Words, Graph, Semantics) = (Array.AsReadOnly(words), graph, semantics);
    }

    public IReadOnlyList<string> Words { get; }

    public DecodingGraph Graph { get; }

    /// <summary>Null if each phrase is its own intent.</summary>
    public SemanticGraph? Semantics { get; }

    /// <summary>Its phrases are heard inside talk, whatever the options say, as those of a keyword list are.</summary>
    public bool IsSpotted { get; init; }

    /// <summary>Those that are active when a recognizer is made; null for all.</summary>
    public string[]? InitialIntents { get; init; }

    /// <summary>Made when it is first needed. Two threads that race make the same.</summary>
    private Dictionary<string, int> WordNumbers => field ??= Number(Words);

    public static bool IsWord(string word) =>
        word.Length > 0 && !word.Any(c => char.IsWhiteSpace(c) || char.IsControl(c));

    /// <summary>Some utterance has this <see cref="Recognition.Intent"/>, in any letter case.</summary>
    public bool CanGive(string intent) =>
        Semantics?.Intents.Contains(intent, StringComparer.OrdinalIgnoreCase) ?? FindPhrase(intent) is not null;

    /// <summary>The indices of a phrase's words, however it was typed; null if it cannot be said.</summary>
    public int[]? FindPhrase(string phrase)
    {
        int[] words = Array.ConvertAll(TextNormalizer.Words(phrase), word => WordNumbers.GetValueOrDefault(word, -1));
        return words is [_, ..] && Array.IndexOf(words, -1) < 0 && Graph.Allows(words) ? words : null;
    }

    public bool HasWord(string word) => WordNumbers.ContainsKey(word);

    public string TextOf(int[] words) => string.Join(' ', Array.ConvertAll(words, word => Words[word]));

    public Interpretation Interpret(int[] words) =>
        Semantics?.Interpret(words, Words) ?? new(TextOf(words), ReadOnlyDictionary<string, string>.Empty);

    /// <summary>The same as one of some intents, or of any if they are null. Null if it is none of them.</summary>
    public Interpretation? InterpretAs(string[]? intents, int[] words) =>
        intents is null ? Interpret(words)
        : Semantics is not null ? Semantics.Interpret(words, Words, intents)
        : intents.Contains(TextOf(words), StringComparer.OrdinalIgnoreCase) ? Interpret(words)
        : null;

    /// <summary>Some phrase of one of the intents starts with these words.</summary>
    public bool Begins(string[] intents, int[] words) => Semantics?.Begins(words, intents)
        ?? Array.Exists(
            intents, intent => $"{intent} ".StartsWith($"{TextOf(words)} ", StringComparison.OrdinalIgnoreCase));

    /// <summary>The same words and semantics, searched through another graph.</summary>
    public CompiledGrammar With(DecodingGraph graph) => With(graph, IsSpotted, InitialIntents);

    public CompiledGrammar With(DecodingGraph graph, bool isSpotted, string[]? initialIntents) =>
        new([.. Words], graph, Semantics) { IsSpotted = isSpotted, InitialIntents = initialIntents };

    private static Dictionary<string, int> Number(IReadOnlyList<string> words)
    {
        Dictionary<string, int> numbers = [];
        for (int i = 0; i < words.Count; i++)
        {
            numbers.TryAdd(words[i], i);
        }

        return numbers;
    }
}
