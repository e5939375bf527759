using Earshot.Features;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Training;

/// <summary>A check that a clip is neither too long nor too short to train on.</summary>
internal static class ClipCheck
{
    /// <summary>With its margins and at its slowest, a take still fits an utterance.</summary>
    private const int LongestSeconds = 24;

    /// <summary>However few its states, no word is said in fewer frames.</summary>
    private const int ShortestWordFrames = 4;

    /// <summary>"cause; cure", or null if it can.</summary>
    public static string? FaultOf(Clip clip, int statesPerWord)
    {
        double seconds = (double)clip.Samples.Length / Frames.SampleRate;
        int wordFrames = Math.Max(statesPerWord, ShortestWordFrames) * clip.Row.Words.Length;
        return seconds > LongestSeconds ? $"it lasts {seconds:F0} s; cut it into clips of up to {LongestSeconds} s"
            : clip.Samples.Length < Frames.Length + wordFrames * Frames.Hop
                ? $"{seconds:F2} s is too short for its words; remove it, or lower --states"
            : null;
    }
}
