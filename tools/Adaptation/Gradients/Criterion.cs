using Earshot.Features;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>A criterion's gradient by each cepstrum of an example's frames. It is for one thread.</summary>
internal delegate float[] CepstrumGradient(FeatureFrames frames, AdaptationExample example);

/// <summary>The objective of adaptation: a weighted sum of the transcript's log likelihood and boosted MMI.</summary>
internal sealed record Criterion(float LikelihoodWeight, float MmiWeight = 1)
{
    /// <summary>Added if all words are guessed. MMI alone learns most from the guesses that are wrong.</summary>
    private const float UnsupervisedLikelihood = 0.5f;

    /// <param name="likelihoodWeight">The acoustic model's own, for words that are known.</param>
    public static Criterion For(float likelihoodWeight, Segment[] segments) => new(
        likelihoodWeight
        + UnsupervisedLikelihood * segments.Where(own => own.HasWords).Average(own => own.IsGuessed ? 1f : 0));
}
