using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// MLLR: one affine transform of the means in each stream (Leggetter and Woodland). Each round is a Newton step, which
/// for likelihood alone is their closed form.
/// </summary>
internal static class Mllr
{
    private const int Rounds = 6;

    /// <summary>In each round, the means stay where they are with the weight of this many frames.</summary>
    private const double PriorFrames = 2000;

    public static Model Adapt(Model model, BatchSampler sampler, Criterion criterion, IProgressDisplay progress)
    {
        AdaptableGaussians set = AdaptableGaussians.Of(model);
        var workers = Shards.Create(() => (
            Mmi: new MmiAccumulator(model, set, criterion),
            Counts: new float[set.Count],
            Gradient: new float[set.Means.Length]));
        progress.Begin("Transform of the means", Rounds);
        foreach ((AdaptationExample[] batch, float weight) in sampler.Batches(Rounds))
        {
            Shards.Run(workers, batch.Length, (worker, i) =>
                worker.Mmi.Accumulate(batch[i].ToFeatures(model.FrontEnd), batch[i].Numerator, (features, gaussians) =>
                {
                    set.FeatureGradient(features, gaussians, worker.Gradient);
                    gaussians.ForEach(own => worker.Counts[own.Index] += own.Posterior);
                }));
            float[] counts = Shards.Drain(workers.Select(worker => worker.Counts));
            Move(set, Gather(set, counts, Shards.Drain(workers.Select(worker => worker.Gradient)), weight));
            progress.Step();
        }

        return model.With(acoustics: set.Acoustics);
    }

    private static RowStatistics Gather(AdaptableGaussians set, float[] counts, float[] meanGradient, float weight)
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
                [.. meanGradient[own].Zip(precisions, (gradient, p) => weight * gradient * p)],
                Array.ConvertAll(precisions, p => weight * counts[gaussian] * p * p));
        }

        return statistics;
    }

    private static void Move(AdaptableGaussians set, RowStatistics statistics)
    {
        Vector<double>[] steps =
        [
            .. from feature in Enumerable.Range(0, set.FeatureCount)
               let row = statistics.RowOf(feature, PriorFrames)
               select row.Curvature.Solve(row.Gradient),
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
