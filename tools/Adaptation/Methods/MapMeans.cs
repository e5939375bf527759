using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// MAP adaptation of the means: each moves as far as the <see cref="Criterion"/> draws it against a Gaussian prior at
/// its old place. A shift that all share carries those that the segments never reach.
/// </summary>
internal static class MapMeans
{
    public static Model Adapt(Model model, BatchSampler sampler, Criterion criterion, IProgressDisplay progress)
    {
        AdaptableGaussians set = AdaptableGaussians.Of(model);
        float[] start = [.. set.Means];
        float[] usualDeviations = set.UsualDeviations();

        // Each mean's move in its own deviations, and then the shared shift in the usual ones.
        float[] moves = new float[start.Length + set.FeatureCount];
        void Move()
        {
            for (int gaussian = 0, at = 0; gaussian < set.Count; gaussian++)
            {
                for (int i = 0, feature = set.StreamOf(gaussian) * set.Width; i < set.Width; i++, feature++, at++)
                {
                    float own = set.Precisions[at] > 0 ? moves[at] / set.Precisions[at] : 0;
                    set.Means[at] = start[at] + own + moves[start.Length + feature] * usualDeviations[feature];
                }
            }

            set.Store();
        }

        void AddGradient(MmiAccumulator mmi, AdaptationExample example, float[] gradient) =>
            mmi.Accumulate(example.ToFeatures(model.FrontEnd), example.Numerator, (features, gaussians) =>
            {
                float[] featureGradient = set.FeatureGradient(features, gaussians, gradient);
                for (int i = 0; i < featureGradient.Length; i++)
                {
                    gradient[start.Length + i] -= featureGradient[i] * usualDeviations[i];
                }
            });

        progress.Begin("Means", MapEstimator.StepCount);
        new MapEstimator(set.Tuning.MeanRate, set.Tuning.MeanPrecision).Run(
            sampler with { Effort = set.Tuning.MeanEffort * sampler.Effort },
            moves,
            Shards.Create(() => new MmiAccumulator(model, set, criterion)),
            () =>
            {
                Move();
                return AddGradient;
            },
            progress);
        Move();
        return model.With(acoustics: set.Acoustics);
    }
}
