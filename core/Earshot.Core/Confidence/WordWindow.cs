using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Confidence;

/// <summary>The neural verifier's input: a fixed number of rows, with a word in the middle.</summary>
internal static class WordWindow
{
    public const int RowCount = 104;

    /// <summary>A row is a frame's cepstra, its loudness against the word's peak, and its activity.</summary>
    public const int Width = Frames.CepstrumCount + 2;

    public const int Length = RowCount * Width;

    /// <summary>A longer word is sampled more sparsely, so that some of its surroundings still fit.</summary>
    private const int LongestWordRows = 72;

    // No more than the endpointer keeps, so that a stream and a single utterance look alike.
    private const int FramesBefore = 30;
    private const int FramesAfter = 21;

    /// <summary>About 30 dB. What is softer than this all looks the same.</summary>
    private const int DeepestQ8 = 7 * Fixed.OneQ8;

    /// <summary>The window stops at neighbouring words. Where frames run out, the last one is repeated.</summary>
    public static void Fill(DecodedUtterance decoded, int index, Span<short> window)
    {
        AlignedWord[] words = decoded.Best.Words;
        AlignedWord word = words[index];
        int first = Math.Max(word.FirstFrame - FramesBefore, index > 0 ? words[index - 1].LastFrame + 1 : 0);
        int end = index + 1 < words.Length ? words[index + 1].FirstFrame : decoded.Utterance.FrameCount;
        int last = Math.Min(word.LastFrame + FramesAfter, end - 1);
        int middle = word.FirstFrame + word.FrameCount / 2;
        int stepQ8 = Math.Max(word.FrameCount * Fixed.OneQ8 / LongestWordRows, Fixed.OneQ8);
        int peakQ8 = Vad.PeakQ8(decoded.Utterance, word.FirstFrame, word.LastFrame);
        for (int row = 0; row < RowCount; row++)
        {
            int frame = Math.Clamp(middle + ((row - RowCount / 2) * stepQ8 >> 8), first, last);
            Span<short> values = window.Slice(row * Width, Width);
            decoded.Features[frame].CepstraQ5.CopyTo(values);
            values[^2] = (short)Math.Clamp(
                Vad.LoudnessQ8(decoded.Utterance[frame]) - peakQ8, -DeepestQ8, DeepestQ8);
            values[^1] = (short)Vad.ActivityQ8(decoded.Utterance[frame]);
        }
    }
}
