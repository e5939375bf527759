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
        Require.Within(words.Length, 1, MaxWords, "number of words");
        Require.That(words.All(IsWord), "word");
        Require.That(graph.StateCount > 1, "graph, which allows an utterance of no words");
        Require.That(Array.TrueForAll(graph.Arcs, arc => arc.Word < words.Length), "word in the graph");
        (Words, Graph, Semantics) = (Array.AsReadOnly(words), graph, semantics);
    }

    public IReadOnlyList<string> Words { get; }

    public DecodingGraph Graph { get; }

    /// <summary>Null if each phrase is its own intent.</summary>
    public SemanticGraph? Semantics { get; }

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

    /// <summary>The same words and semantics, searched through another graph.</summary>
    public CompiledGrammar With(DecodingGraph graph) => new([.. Words], graph, Semantics);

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
