using Earshot.Arithmetic;

namespace Earshot.Rejection;

/// <summary>How a model judges its results: the confidence is the logistic function of the weighted cues.</summary>
internal sealed class RejectionModel
{
    public const int CueCount = (int)Cue.RecentTalk + 1;

    public RejectionModel(ICriticModel critic, int voteQ8, short[] weightsQ8, int thresholdQ15)
    {
        Require.Within(voteQ8, 0, short.MaxValue, "vote");
        Require.That(weightsQ8.Length == CueCount, "number of cues");
        Require.Within(thresholdQ15, 0, Fixed.OneQ15, "threshold");
        Critic = critic;
        VoteQ8 = voteQ8;
        WeightsQ8 = weightsQ8;
        ThresholdQ15 = thresholdQ15;
    }

    public ICriticModel Critic { get; }

    /// <summary>Where they disagree on a word, the weight of the critic's log odds against the search's.</summary>
    public int VoteQ8 { get; }

    /// <summary>One for each <see cref="Cue"/>.</summary>
    public short[] WeightsQ8 { get; }

    /// <summary>The lowest confidence accepted, unless the user names another.</summary>
    public int ThresholdQ15 { get; }

    /// <summary>Every cue is within ±16, so ten products fit 2³¹.</summary>
    public int ConfidenceQ15(ReadOnlySpan<int> cuesQ8, LogMath math) =>
        math.SigmoidQ15(Fixed.WeightedSumQ8(WeightsQ8, cuesQ8));
}
