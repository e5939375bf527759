using Earshot.Tools.Adaptation.Gradients;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// Maximum a posteriori means: each moves as far as the <see cref="Criterion"/> draws it against a Gaussian prior at
/// its old place. A shift that all share carries those that the lessons never reach.
/// </summary>
internal static class MeanMap
{
    /// <summary>In deviations. A compiled model has never heard the user's words, and has far more to learn.</summary>
    private static readonly Ascent Tied = new(Rate: 0.03f, Precision: 2), Trained = new(Rate: 0.01f, Precision: 20);

    /// <summary>So many means follow the luck of the draw, unless they see more. More takes longer.</summary>
    private const double TiedEffort = 2;

    public static Model Adapt(Model model, Course course, Criterion criterion, IProgressDisplay progress)
    {
        GaussianSet set = GaussianSet.Of(model);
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

        void AddSlopes(Tutor tutor, Exercise exercise, float[] slopes) =>
            tutor.Review(exercise.ToFeatures(model.FrontEnd), exercise.Sentence, (features, claims) =>
            {
                float[] featureSlopes = set.FeatureSlopes(features, claims, slopes);
                for (int i = 0; i < featureSlopes.Length; i++)
                {
                    slopes[start.Length + i] -= featureSlopes[i] * usualDeviations[i];
                }
            });

        progress.Begin("Means", Ascent.StepCount);
        (set is TiedGaussians ? Tied : Trained).Run(
            set is TiedGaussians ? course with { Effort = TiedEffort * course.Effort } : course,
            moves,
            Shards.Create(() => new Tutor(model, set, criterion)),
            () =>
            {
                Move();
                return AddSlopes;
            },
            progress);
        Move();
        return model.With(acoustics: set.Acoustics);
    }
}
