using Earshot.Acoustics;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>What adaptation raises: a weighted sum of two measures, both in the nats of one frame.</summary>
/// <param name="Likelihood">The weight of the log likelihood of the words that were said.</param>
/// <param name="Contrast">That of their log posterior among all that the model can hear: boosted MMI.</param>
internal sealed record Criterion(float Likelihood, float Contrast)
{
    private const float TrainedLikelihood = 0.3f;
    private const float TiedLikelihood = 0f;

    /// <summary>
    /// A compiled model's bridge was taught to tell states apart, and not to fit their Gaussians. Likelihood undoes
    /// that, even on speech that needs no adapting.
    /// </summary>
    public static Criterion For(Model model) =>
        new(model.Acoustics is TiedMixtureModel ? TiedLikelihood : TrainedLikelihood, 1);
}
