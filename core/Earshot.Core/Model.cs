using System.Collections.ObjectModel;
using Earshot.Acoustics;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Graph;
using Earshot.ModelFiles;
using Earshot.Semantics;
using Earshot.Orthography;

namespace Earshot;

/// <summary>
/// What can be said and how it sounds. A model never changes; recognizers on any threads may share one.
/// </summary>
public sealed class Model
{
    /// <summary>Far more than a device can tell apart in noise.</summary>
    internal const int MaxWords = 50_000;

    private static readonly Lazy<Model> Embedded = new(() =>
    {
        using Stream stream = typeof(Model).Assembly.GetManifestResourceStream("commands.earshot")!;
        return ModelFile.Parse(SectionReader.OfResource(stream, FileKind.Model));
    });

    internal Model(
        FrontEnd features,
        IAcousticModel acoustics,
        string[] words,
        DecodingGraph graph,
        SearchSettings search,
        ConfidenceModel confidence,
        SemanticGraph? semantics = null)
    {
        Require.Within(words.Length, 1, MaxWords, "number of words");
        Require.That(words.All(IsWord), "word");
        Require.That(graph.StateCount > 1, "graph, which allows an utterance of no words");
        Require.That(graph.Arcs.All(arc => arc.Word < words.Length), "word in the graph");
        Require.That(graph.HmmStates.All(hmmState => hmmState.Pdf < acoustics.StateCount), "state in the graph");
        Require.That(confidence.Verifier.Suits(words.Length, acoustics.StateCount), "number of classes");
        FrontEnd = features;
        Acoustics = acoustics;
        Words = Array.AsReadOnly(words);
        Graph = graph;
        Search = search;
        Confidence = confidence;
        Semantics = semantics;
    }

    /// <summary>The model for yes, no, up, down, left, right, stop and go.</summary>
    public static Model BuiltIn => Embedded.Value;

    /// <summary>The vocabulary, in lower case.</summary>
    public IReadOnlyList<string> Words { get; }

    internal FrontEnd FrontEnd { get; }

    internal IAcousticModel Acoustics { get; }

    internal DecodingGraph Graph { get; }

    internal SearchSettings Search { get; }

    internal ConfidenceModel Confidence { get; }

    /// <summary>Null if each phrase is its own intent.</summary>
    internal SemanticGraph? Semantics { get; }

    /// <summary>Made when it is first needed. Two threads that race make the same.</summary>
    private Dictionary<string, int> WordNumbers => field ??= Number(Words);

    /// <summary>Reads an <c>.earshot</c> file.</summary>
    /// <exception cref="ModelFormatException">The file is no model, or is cut short, damaged or too new.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Model Load(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Load(stream);
    }

    /// <summary>Reads a model from the rest of a stream, which stays open.</summary>
    /// <exception cref="ModelFormatException">The data is no model, or is cut short, damaged or too new.</exception>
    public static Model Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return ModelFile.Read(stream);
    }

    /// <summary>Some utterance has this <see cref="Recognition.Intent"/>, in any letter case.</summary>
    internal bool CanGive(string intent) =>
        Semantics?.Intents.Contains(intent, StringComparer.OrdinalIgnoreCase) ?? FindPhrase(intent) is not null;

    /// <summary>The indices of a phrase's words, however it was typed; null if it cannot be said.</summary>
    internal int[]? FindPhrase(string phrase)
    {
        int[] words = Array.ConvertAll(TextNormalizer.Words(phrase), word => WordNumbers.GetValueOrDefault(word, -1));
        return words is [_, ..] && Array.IndexOf(words, -1) < 0 && Graph.Allows(words) ? words : null;
    }

    internal bool HasWord(string word) => WordNumbers.ContainsKey(word);

    internal string TextOf(int[] words) => string.Join(' ', Array.ConvertAll(words, word => Words[word]));

    internal Interpretation Interpret(int[] words) =>
        Semantics?.Interpret(words, Words) ?? new Interpretation(TextOf(words), ReadOnlyDictionary<string, string>.Empty);

    /// <summary>The same sounds and meanings, searched through another graph.</summary>
    internal Model With(DecodingGraph graph) => new(FrontEnd, Acoustics, [.. Words], graph, Search, Confidence, Semantics);

    /// <summary>The same words and meanings, heard or judged in another way.</summary>
    internal Model With(
        FrontEnd? features = null, IAcousticModel? acoustics = null, ConfidenceModel? confidence = null) =>
        new(features ?? FrontEnd, acoustics ?? Acoustics, [.. Words], Graph, Search, confidence ?? Confidence, Semantics);

    internal static bool IsWord(string word) =>
        word.Length > 0 && !word.Any(c => char.IsWhiteSpace(c) || char.IsControl(c));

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
