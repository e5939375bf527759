namespace Earshot.Decoding;

/// <summary>A word on the best path, from its first frame to its last.</summary>
internal readonly record struct AlignedWord(int Word, int FirstFrame, int LastFrame)
{
    public int FrameCount => LastFrame - FirstFrame + 1;
}

/// <summary>The best path through an utterance.</summary>
/// <param name="Words">At least one.</param>
/// <param name="CostQ8">The path's total cost.</param>
/// <param name="MarginOverRivalQ8">Its lead over the best path with any other words.</param>
/// <param name="MarginOverSilenceQ8">Its lead over no words at all; negative if silence fits better.</param>
internal sealed record Hypothesis(AlignedWord[] Words, int CostQ8, int MarginOverRivalQ8, int MarginOverSilenceQ8)
{
    /// <summary>The part of the cost that lies from the first word's start to the last one's end.</summary>
    public int SpokenCostQ8 { get; init; }

    public int MarginQ8 => Math.Min(MarginOverRivalQ8, MarginOverSilenceQ8);
}
