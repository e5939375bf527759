using Earshot.Acoustics;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Confidence;

/// <summary>
/// An utterance verifier, and the logistic regression that turns the confidence features into a probability.
/// </summary>
internal sealed class ConfidenceModel : IConfidenceModel
{
    public const int FeatureCount = (int)ConfidenceFeature.RecentTalk + 1;

    public ConfidenceModel(IVerifierModel verifier, int rescoringWeightQ8, short[] weightsQ8, int thresholdQ15)
    {
        Require.Within(rescoringWeightQ8, 0, short.MaxValue, "rescoring weight");
        Require.That(weightsQ8.Length == FeatureCount, "number of confidence features");
        Require.Within(thresholdQ15, 0, Fixed.OneQ15, "threshold");
        Verifier = verifier;
        RescoringWeightQ8 = rescoringWeightQ8;
        WeightsQ8 = weightsQ8;
        ThresholdQ15 = thresholdQ15;
    }

    public IVerifierModel Verifier { get; }

    /// <summary>Where they disagree on a word, the weight of the verifier's log odds against the search's.</summary>
    public int RescoringWeightQ8 { get; }

    /// <summary>One for each <see cref="ConfidenceFeature"/>.</summary>
    public short[] WeightsQ8 { get; }

    public int ThresholdQ15 { get; }

    public bool Streams => false;

    public int[] States => Verifier.States;

    public int WeightCount => Verifier.WeightCount;

    public static ConfidenceModel Read(SectionReader file)
    {
        FieldReader fields = file[file.Has("LOOP") ? "LOOP" : "CONF"];
        IVerifierModel verifier =
            file.Has("LOOP") ? PhoneLoopModel.Read(fields, file.Version) : NeuralVerifierModel.Read(fields);
        return new(verifier, fields.Int(), fields.Array<short>(), fields.Int());
    }

    public void Write(SectionWriter file) => file.Section(Verifier.Tag, () =>
    {
        Verifier.Write(file);
        file.Int(RescoringWeightQ8);
        file.Array(WeightsQ8);
        file.Int(ThresholdQ15);
    });

    public bool Suits(int wordCount, IAcousticModel acoustics) => Verifier.Suits(wordCount, acoustics.StateCount);

    public IConfidenceModel Shift(int oddsQ8)
    {
        short[] weightsQ8 = [.. WeightsQ8];
        ref short biasQ8 = ref weightsQ8[(int)ConfidenceFeature.Constant];
        biasQ8 = short.CreateSaturating(biasQ8 + oddsQ8);
        return new ConfidenceModel(Verifier, RescoringWeightQ8, weightsQ8, ThresholdQ15);
    }

    /// <summary>Every feature is within ±16, so ten products fit 2³¹.</summary>
    public int ConfidenceQ15(ReadOnlySpan<int> featuresQ8, LogMath math) =>
        math.SigmoidQ15(Fixed.WeightedSumQ8(WeightsQ8, featuresQ8));
}
