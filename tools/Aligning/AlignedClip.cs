using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Aligning;

/// <summary>A forced alignment: a clip, its state in each 10 ms, and the frames of each word.</summary>
internal sealed record AlignedClip(Clip Clip, ushort[] States, Range[] Words)
{
    /// <summary>The frame whose window is centred on a stream's first 10 ms.</summary>
    public const int FrameOffset = NoisyFrameStream.MarginFrames - 1;

    /// <summary>Some of the words, with the pauses beside them.</summary>
    public AlignedClip Excerpt(int firstWord, int count)
    {
        if (count == Words.Length)
        {
            return this;
        }

        int afterLast = firstWord + count;
        int start = firstWord > 0 ? Words[firstWord - 1].End.Value : 0;
        int end = afterLast < Words.Length ? Words[afterLast].Start.Value : States.Length;
        return new AlignedClip(
            new Clip(
                Clip.Row with { Words = Clip.Row.Words[firstWord..afterLast] },
                Clip.Samples[(start * Frames.Hop)..Math.Min(end * Frames.Hop, Clip.Samples.Length)]),
            States[start..end],
            Array.ConvertAll(
                Words[firstWord..afterLast], word => (word.Start.Value - start)..(word.End.Value - start)));
    }

    /// <summary>
    /// The runs of words that are known. An unknown word blurs its neighbours' edges, so they go with it.
    /// </summary>
    public IEnumerable<AlignedClip> KnownRuns(Func<string, bool> isKnown)
    {
        bool[] known = [.. Clip.Row.Words.Select(isKnown)];
        for (int first = 0, word = 0; word <= known.Length; word++)
        {
            if (word == known.Length || known.Take(word + 2).Skip(word - 1).Contains(false))
            {
                if (word > first)
                {
                    yield return Excerpt(first, word - first);
                }

                first = word + 1;
            }
        }
    }

    /// <summary>The stretches between its clear pauses, which sound as if they had been said alone.</summary>
    public IEnumerable<AlignedClip> Phrases()
    {
        const int ClearPauseFrames = 15;
        for (int first = 0, last = 0; last < Words.Length; last++)
        {
            if (last + 1 == Words.Length || Words[last + 1].Start.Value - Words[last].End.Value >= ClearPauseFrames)
            {
                yield return Excerpt(first, last + 1 - first);
                first = last + 1;
            }
        }
    }
}
