using Earshot.Tools.Adaptation.Gradients;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// One affine transform of the means in each stream (Leggetter and Woodland). Each round is a Newton step, which for
/// likelihood alone is their closed form.
/// </summary>
internal static class Mllr
{
    private const int Rounds = 6;

    /// <summary>In each round, the means stay where they are with the weight of this many frames.</summary>
    private const double Inertia = 2000;

    public static Model Adapt(Model model, Course course, Criterion criterion, IProgressDisplay progress)
    {
        GaussianSet set = GaussianSet.Of(model);
        var workers = Shards.Create(() => (
            Tutor: new Tutor(model, set, criterion),
            Counts: new float[set.Count],
            Slopes: new float[set.Means.Length]));
        progress.Begin("Transform of the means", Rounds);
        foreach ((Exercise[] batch, float weight) in course.Batches(Rounds))
        {
            Shards.Run(workers, batch.Length, (worker, i) =>
                worker.Tutor.Review(batch[i].ToFeatures(model.FrontEnd), batch[i].Sentence, (features, claims) =>
                {
                    set.FeatureSlopes(features, claims, worker.Slopes);
                    claims.ForEach(claim => worker.Counts[claim.Index] += claim.Chance);
                }));
            float[] counts = Shards.Drain(workers.Select(worker => worker.Counts));
            Move(set, Gather(set, counts, Shards.Drain(workers.Select(worker => worker.Slopes)), weight));
            progress.Step();
        }

        return model.With(acoustics: set.Acoustics);
    }

    private static RowStatistics Gather(GaussianSet set, float[] counts, float[] meanSlopes, float weight)
    {
        var statistics = new RowStatistics(set.FeatureCount, set.Width);
        for (int gaussian = 0; gaussian < set.Count; gaussian++)
        {
            Range own = (gaussian * set.Width)..((gaussian + 1) * set.Width);
            float[] precisions = set.Precisions[own];
            statistics.FrameCount += weight * counts[gaussian] / set.StreamCount;
            statistics.Add(
                set.StreamOf(gaussian),
                set.Means.AsSpan(own),
                [.. meanSlopes[own].Zip(precisions, (slope, p) => weight * slope * p)],
                Array.ConvertAll(precisions, p => weight * counts[gaussian] * p * p));
        }

        return statistics;
    }

    private static void Move(GaussianSet set, RowStatistics statistics)
    {
        Vector<double>[] steps =
        [
            .. from feature in Enumerable.Range(0, set.FeatureCount)
               let row = statistics.RowOf(feature, Inertia)
               select row.Curvature.Solve(row.Slope),
        ];
        for (int gaussian = 0, first = 0; gaussian < set.Count; gaussian++, first += set.Width)
        {
            Vector<double> extended =
                Vector<double>.Build.Dense(set.Width + 1, i => i < set.Width ? set.Means[first + i] : 1);
            for (int i = 0; i < set.Width; i++)
            {
                set.Means[first + i] += (float)(steps[set.StreamOf(gaussian) * set.Width + i] * extended);
            }
        }

        set.Store();
    }
}
