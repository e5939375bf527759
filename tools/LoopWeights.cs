using Earshot.Confidence;
using Earshot.Serialization;

namespace Earshot.Tools;

/// <summary>The calibrated weights of a confidence that rests on a phone loop. They serve for every grammar.</summary>
/// <param name="PhoneLoopQ8">One for each <see cref="PhoneLoopFeature"/>.</param>
/// <param name="ConfidenceQ8">One for each <see cref="ConfidenceFeature"/>.</param>
internal sealed record LoopWeights(short[] PhoneLoopQ8, short[] ConfidenceQ8)
{
    public static LoopWeights Read(FieldReader fields)
    {
        var weights = new LoopWeights(fields.Array<short>(), fields.Array<short>());
        Require.That(weights.PhoneLoopQ8.Length == PhoneLoopModel.FeatureCount, "number of phone-loop weights");
        Require.That(weights.ConfidenceQ8.Length == ConfidenceModel.FeatureCount, "number of confidence weights");
        return weights;
    }

    public void Write(SectionWriter file)
    {
        file.Array(PhoneLoopQ8);
        file.Array(ConfidenceQ8);
    }
}
