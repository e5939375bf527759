using Earshot.Acoustics.Tied;
using Earshot.Tools.Adaptation.Lessons;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>What adaptation raises: a weighted sum of two measures, both in the nats of one frame.</summary>
/// <param name="Likelihood">The weight of the log likelihood of the words that were said.</param>
/// <param name="Contrast">That of their log posterior among all that the model can hear: boosted MMI.</param>
internal sealed record Criterion(float Likelihood, float Contrast)
{
    /// <summary>
    /// A compiled model gets none. Its bridge was taught to tell states apart, and not to fit their Gaussians, and
    /// likelihood undoes some of that.
    /// </summary>
    private const float TrainedLikelihood = 0.3f;

    /// <summary>Added if all words are guessed. Contrast alone learns most from the guesses that are wrong.</summary>
    private const float GuessLikelihood = 0.5f;

    public static Criterion For(Model model, Lesson[] lessons) => new(
        (model.Acoustics is TiedMixtureModel ? 0 : TrainedLikelihood)
            + GuessLikelihood * lessons.Where(lesson => lesson.HasWords).Average(lesson => lesson.IsGuessed ? 1f : 0),
        Contrast: 1);
}
