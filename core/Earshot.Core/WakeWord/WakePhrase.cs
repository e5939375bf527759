using Earshot.Graph;

namespace Earshot.WakeWord;

/// <summary>The phrase of a model that wakes it.</summary>
internal sealed class WakePhrase
{
    private readonly DecodingGraph _phrases;
    private readonly int[] _words;

    private WakePhrase(DecodingGraph phrases, int[] words) => (_phrases, _words) = (phrases, words);

    public int[] Words => _words;

    /// <summary>Null if the model has no such phrase, however it is typed.</summary>
    public static WakePhrase? Find(CompiledGrammar grammar, string text) =>
        grammar.FindPhrase(text) is int[] words ? new WakePhrase(grammar.Graph, words) : null;

    /// <summary>The model's graph, with this phrase allowed before any other.</summary>
    public DecodingGraph BuildGraph() => WakeGraph.Build(_phrases, _words);

    /// <summary>The graph of this phrase alone.</summary>
    public DecodingGraph BuildOwnGraph() => _phrases.Restrict(_words);

    /// <summary>
    /// Where the wake phrase and the command are in an utterance; either may be empty. As many wake phrases are taken
    /// off the front as leave a phrase of the model, or nothing. If none can be, the command itself starts with one.
    /// </summary>
    /// <param name="words">A path through <see cref="BuildGraph"/>.</param>
    public (Range Wake, Range Command) Divide(int[] words)
    {
        int length = _words.Length, end = 0;
        while (words.AsSpan(end).StartsWith(_words))
        {
            end += length;
        }

        int start = end;
        while (start > 0 && start < words.Length && !_phrases.Allows(words[start..]))
        {
            start -= length;
        }

        return (end == 0 ? ..0 : start == 0 ? ..length : (start - length)..start, start..);
    }
}
