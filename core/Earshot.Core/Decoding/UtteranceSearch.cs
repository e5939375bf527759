using Earshot.Acoustics;

namespace Earshot.Decoding;

/// <summary>Decoding of an utterance whose frames are all ready, so that a failed search can be repeated.</summary>
internal static class UtteranceSearch
{
    /// <summary>The best path, or null if the utterance is too short for any.</summary>
    /// <param name="decoder">It is started afresh.</param>
    /// <param name="wordCostsQ8">If given, a further cost from 0 to 2¹⁶ for each word, paid as it ends.</param>
    /// <param name="frames">If given, only these are searched, unless no path fits them.</param>
    public static Hypothesis? Decode(
        this ViterbiDecoder decoder,
        IStateScorer scorer,
        int beamQ8,
        ReadOnlySpan<int> wordCostsQ8 = default,
        Range? frames = null)
    {
        // In noise or other speech, the beam can hold nothing but phrases that are cut off by the end; hence the second
        // pass. A single step can cost more than the beam; hence the third.
        return scorer.FramesReady < decoder.FewestFrames
            ? null
            : Pass(frames ?? .., beamQ8, endFrame: null, wordCostsQ8)
            ?? Pass(.., beamQ8, scorer.FramesReady, wordCostsQ8)
            ?? Pass(.., ViterbiDecoder.WidestBeamQ8, scorer.FramesReady, wordCostsQ8);

        Hypothesis? Pass(Range range, int passBeamQ8, int? endFrame, ReadOnlySpan<int> costsQ8)
        {
            (int first, int count) = range.GetOffsetAndLength(scorer.FramesReady);
            decoder.Start(passBeamQ8, first, endFrame);
            decoder.Advance(scorer, count, costsQ8);
            return decoder.Finish();
        }
    }
}
