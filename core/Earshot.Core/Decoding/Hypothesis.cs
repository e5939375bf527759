namespace Earshot.Decoding;

/// <summary>A word on a path, from its first frame to its last.</summary>
internal readonly record struct AlignedWord(int Word, int FirstFrame, int LastFrame)
{
    public int FrameCount => unchecked(LastFrame - FirstFrame + 1);
}

/// <summary>The best complete path of a search.</summary>
/// <param name="Words">At least one.</param>
/// <param name="MarginOverRivalQ8">Its margin over the best path with any other words.</param>
/// <param name="MarginOverSilenceQ8">Its margin over no words at all; negative if silence fits better.</param>
internal sealed record Hypothesis(AlignedWord[] Words, long CostQ8, int MarginOverRivalQ8, int MarginOverSilenceQ8)
{
    /// <summary>The part of the cost that lies from the first word's start to the last one's end.</summary>
    public long SpokenCostQ8 { get; init; }

    public int MarginQ8 => Math.Min(MarginOverRivalQ8, MarginOverSilenceQ8);

    /// <summary>The same with its words in 10 ms frames, after a search of subsampled ones.</summary>
    public Hypothesis Upsample(int factor, int frameCount)
    {
        if (factor == 1)
        {
            return this;
        }

        var words = new AlignedWord[Words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            (int word, int first, int last) = Words[i];
            words[i] = new AlignedWord(word, first * factor, Math.Min((last + 1) * factor, frameCount) - 1);
        }

        return this with { Words = words };
    }
}
