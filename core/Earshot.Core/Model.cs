using System.Collections.ObjectModel;
using Earshot.Acoustics;
using Earshot.Features;
using Earshot.Meanings;
using Earshot.Models;
using Earshot.Rejection;
using Earshot.Search;
using Earshot.Writing;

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
        FeatureModel features,
        IAcousticModel acoustics,
        string[] words,
        WordGraph graph,
        SearchSettings search,
        RejectionModel rejection,
        MeaningGraph? meanings = null)
    {
        Require.Within(words.Length, 1, MaxWords, "number of words");
        Require.That(words.All(IsWord), "word");
        Require.That(graph.JunctionCount > 1, "graph, which allows an utterance of no words");
        Require.That(graph.Edges.All(edge => edge.Word < words.Length), "word in the graph");
        Require.That(graph.Nodes.All(node => node.State < acoustics.StateCount), "state in the graph");
        Require.That(rejection.Critic.Suits(words.Length, acoustics.StateCount), "number of classes");
        Features = features;
        Acoustics = acoustics;
        Words = Array.AsReadOnly(words);
        Graph = graph;
        Search = search;
        Rejection = rejection;
        Meanings = meanings;
    }

    /// <summary>The model for yes, no, up, down, left, right, stop and go.</summary>
    public static Model BuiltIn => Embedded.Value;

    /// <summary>The vocabulary, in lower case.</summary>
    public IReadOnlyList<string> Words { get; }

    internal FeatureModel Features { get; }

    internal IAcousticModel Acoustics { get; }

    internal WordGraph Graph { get; }

    internal SearchSettings Search { get; }

    internal RejectionModel Rejection { get; }

    /// <summary>Null if each phrase is its own intent.</summary>
    internal MeaningGraph? Meanings { get; }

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
        Meanings?.Intents.Contains(intent, StringComparer.OrdinalIgnoreCase) ?? FindPhrase(intent) is not null;

    /// <summary>The indices of a phrase's words, however it was typed; null if it cannot be said.</summary>
    internal int[]? FindPhrase(string phrase)
    {
        int[] words = Array.ConvertAll(Wording.Words(phrase), word => WordNumbers.GetValueOrDefault(word, -1));
        return words is [_, ..] && Array.IndexOf(words, -1) < 0 && Graph.Allows(words) ? words : null;
    }

    internal bool HasWord(string word) => WordNumbers.ContainsKey(word);

    internal string TextOf(int[] words) => string.Join(' ', Array.ConvertAll(words, word => Words[word]));

    internal Meaning Interpret(int[] words) =>
        Meanings?.Interpret(words, Words) ?? new Meaning(TextOf(words), ReadOnlyDictionary<string, string>.Empty);

    /// <summary>The same sounds and meanings, searched through another graph.</summary>
    internal Model With(WordGraph graph) => new(Features, Acoustics, [.. Words], graph, Search, Rejection, Meanings);

    /// <summary>The same words and meanings, heard or judged in another way.</summary>
    internal Model With(
        FeatureModel? features = null, IAcousticModel? acoustics = null, RejectionModel? rejection = null) =>
        new(features ?? Features, acoustics ?? Acoustics, [.. Words], Graph, Search, rejection ?? Rejection, Meanings);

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
