using Earshot.Decoding;

namespace Earshot.Confidence;

/// <summary>An utterance verifier's score for a result.</summary>
/// <param name="OddsQ8">The log odds that its words were said.</param>
/// <param name="OtherSpeechQ15">The probability that it is other speech.</param>
internal readonly record struct VerifierScore(int OddsQ8, int OtherSpeechQ15);

/// <summary>An utterance verifier. The search can only choose among the phrases; this can say "none of them".</summary>
internal interface IUtteranceVerifier
{
    VerifierScore Score(DecodedUtterance decoded);

    /// <summary>
    /// If the verifier prefers other words to those just asked about: what the search should charge for each word.
    /// Otherwise nothing.
    /// </summary>
    ReadOnlySpan<int> RescoringPenaltiesQ8(Hypothesis best);
}
