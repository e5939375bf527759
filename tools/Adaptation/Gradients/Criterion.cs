using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The objective of adaptation: a weighted sum of the transcript's log likelihood and boosted MMI.</summary>
internal sealed record Criterion(float LikelihoodWeight, float MmiWeight = 1)
{
    /// <summary>Added if all words are guessed. MMI alone learns most from the guesses that are wrong.</summary>
    private const float UnsupervisedLikelihood = 0.5f;

    public static Criterion For(Model model, Segment[] segments) => new(
        AdaptableGaussians.Of(model).Tuning.LikelihoodWeight
        + UnsupervisedLikelihood * segments.Where(own => own.HasWords).Average(own => own.IsGuessed ? 1f : 0));
}
