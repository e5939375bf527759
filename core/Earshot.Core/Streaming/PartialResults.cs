using System.Runtime.InteropServices;
using Earshot.Background;
using Earshot.Decoding;

namespace Earshot.Streaming;

/// <summary>The words of a search's leading path, each time that they change.</summary>
internal sealed class PartialResults
{
    private readonly List<int> _lastWords = [];

    public void Clear() => _lastWords.Clear();

    /// <summary>Null if there is nothing new, or the search is behind the stream.</summary>
    public DecodedPhrase? Next(PhraseSearch search, AcousticStream stream)
    {
        if (search.Leader is not Token leader || search.Step < stream.FramesReady)
        {
            return null;
        }

        List<AlignedWord> words = search.Decoder.WordsOf(leader);
        bool isNew = words.Count != _lastWords.Count;
        CollectionsMarshal.SetCount(_lastWords, words.Count);
        for (int i = 0; i < words.Count; i++)
        {
            isNew |= _lastWords[i] != words[i].Word;
            _lastWords[i] = words[i].Word;
        }

        return isNew && words.Count > 0 ? Describe(words, stream) : null;
    }

    private static DecodedPhrase Describe(List<AlignedWord> words, AcousticStream stream) =>
        new([.. words.Select(word => stream.Locate(word, 0))], 0, 0, default) { IsPartial = true };
}
