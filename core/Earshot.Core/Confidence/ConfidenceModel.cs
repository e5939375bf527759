using Earshot.FixedPoint;

namespace Earshot.Confidence;

/// <summary>How a model judges its results: the confidence is the logistic function of the weighted cues.</summary>
internal sealed class ConfidenceModel
{
    public const int FeatureCount = (int)ConfidenceFeature.RecentTalk + 1;

    public ConfidenceModel(IVerifierModel verifier, int rescoringWeightQ8, short[] weightsQ8, int thresholdQ15)
    {
        Require.Within(rescoringWeightQ8, 0, short.MaxValue, "vote");
        Require.That(weightsQ8.Length == FeatureCount, "number of cues");
        Require.Within(thresholdQ15, 0, Fixed.OneQ15, "threshold");
        Verifier = verifier;
        RescoringWeightQ8 = rescoringWeightQ8;
        WeightsQ8 = weightsQ8;
        ThresholdQ15 = thresholdQ15;
    }

    public IVerifierModel Verifier { get; }

    /// <summary>Where they disagree on a word, the weight of the critic's log odds against the search's.</summary>
    public int RescoringWeightQ8 { get; }

    /// <summary>One for each <see cref="ConfidenceFeature"/>.</summary>
    public short[] WeightsQ8 { get; }

    /// <summary>The lowest confidence accepted, unless the user names another.</summary>
    public int ThresholdQ15 { get; }

    /// <summary>Every cue is within ±16, so ten products fit 2³¹.</summary>
    public int ConfidenceQ15(ReadOnlySpan<int> featuresQ8, LogMath math) =>
        math.SigmoidQ15(Fixed.WeightedSumQ8(WeightsQ8, featuresQ8));
}
