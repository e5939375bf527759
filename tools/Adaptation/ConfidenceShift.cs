using Earshot.Acoustics.Tied;
using Earshot.Confidence;
using Earshot.FixedPoint;
using Earshot.Tools.Adaptation.Lessons;

namespace Earshot.Tools.Adaptation;

/// <summary>
/// Keeps a compiled model's confidence true once its means have moved one by one. Its phone loop shares those
/// Gaussians, and the lessons hold no other speech to calibrate on, so the shifts were measured once for all models.
/// </summary>
internal static class ConfidenceShift
{
    /// <summary>In log odds. Contrast makes fewer mistakes, but fits the right words no better than the loop.</summary>
    private const double Transcribed = 0.4;

    /// <summary>The likelihood that guesses bring makes other speech fit the words better too.</summary>
    private const double Guessed = -0.3;

    /// <summary>This many lessons call for half of the shift.</summary>
    private const int HalfwayLessons = 60;

    public static Model Apply(Model model, Lesson[] lessons)
    {
        if (model.Acoustics is not TiedMixtureModel)
        {
            return model;
        }

        Lesson[] worded = Array.FindAll(lessons, lesson => lesson.HasWords);
        double shift =
            worded.Sum(lesson => lesson.IsGuessed ? Guessed : Transcribed) / (worded.Length + HalfwayLessons);
        ConfidenceModel old = model.Confidence;
        short[] weightsQ8 = [.. old.WeightsQ8];
        weightsQ8[(int)ConfidenceFeature.Constant] = short.CreateSaturating(weightsQ8[(int)ConfidenceFeature.Constant] + shift * Fixed.OneQ8);
        return model.With(confidence: new ConfidenceModel(old.Verifier, old.RescoringWeightQ8, weightsQ8, old.ThresholdQ15));
    }
}
