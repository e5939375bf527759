using Earshot.Confidence;
using Earshot.FixedPoint;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>
/// Recalibration of a compiled model's confidence after MAP. Its phone loop shares the Gaussians that moved, and the
/// segments hold no other speech to calibrate on, so the shifts were measured once for all models.
/// </summary>
internal static class ConfidenceShift
{
    /// <summary>In log odds. MMI makes fewer mistakes, but fits the right words no better than the loop.</summary>
    private const double Transcribed = 0.4;

    /// <summary>The likelihood that guesses bring makes other speech fit the words better too.</summary>
    private const double Guessed = -0.3;

    /// <summary>This many segments call for half of the shift.</summary>
    private const int HalfwaySegments = 60;

    public static Model Apply(Model model, Segment[] segments)
    {
        if (model.Confidence.Verifier.States is [])
        {
            return model;
        }

        Segment[] worded = Array.FindAll(segments, segment => segment.HasWords);
        double shift =
            worded.Sum(segment => segment.IsGuessed ? Guessed : Transcribed) / (worded.Length + HalfwaySegments);
        ConfidenceModel old = model.Confidence;
        short[] weightsQ8 = [.. old.WeightsQ8];
        ref short biasQ8 = ref weightsQ8[(int)ConfidenceFeature.Constant];
        biasQ8 = short.CreateSaturating(biasQ8 + shift * Fixed.OneQ8);
        return model.With(confidence: new(old.Verifier, old.RescoringWeightQ8, weightsQ8, old.ThresholdQ15));
    }
}
