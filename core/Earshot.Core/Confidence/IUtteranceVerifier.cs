using Earshot.Decoding;

namespace Earshot.Confidence;

/// <summary>What a critic makes of a result.</summary>
/// <param name="OddsQ8">The log odds that its words were said.</param>
/// <param name="OtherSpeechQ15">The chance that it is other speech.</param>
internal readonly record struct VerifierScore(int OddsQ8, int OtherSpeechQ15);

/// <summary>The search can only choose among the phrases. A critic can say "none of them".</summary>
internal interface IUtteranceVerifier
{
    VerifierScore Score(DecodedUtterance decoding);

    /// <summary>
    /// If the critic prefers other words to those just asked about: what the search should charge for each word.
    /// Otherwise nothing.
    /// </summary>
    ReadOnlySpan<int> RescoringPenaltiesQ8(Hypothesis best);
}
