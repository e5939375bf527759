using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// fMLLR (Gales's constrained MLLR): one affine transform of the features in each stream, solved row by row. Each
/// round's transform is folded into the map that makes the features, so the device does nothing more.
/// </summary>
internal static class Fmllr
{
    private const int Rounds = 6;

    /// <summary>In each round, the features stay as they are with the weight of this many frames.</summary>
    private const double PriorFrames = 2000;

    /// <summary>The rows depend on each other through the determinant.</summary>
    private const int Sweeps = 4;

    public static Model Adapt(Model model, BatchSampler sampler, Criterion criterion, IProgressDisplay progress)
    {
        progress.Begin("Transform of the features", Rounds);
        foreach ((AdaptationExample[] batch, float weight) in sampler.Batches(Rounds))
        {
            AdaptableGaussians set = AdaptableGaussians.Of(model);
            var workers = Shards.Create(() =>
                (Mmi: new MmiAccumulator(model, set, criterion), Sums: new RowStatistics(set.FeatureCount, set.Width)));
            Shards.Run(workers, batch.Length, (worker, i) => worker.Mmi.Accumulate(
                batch[i].ToFeatures(model.FrontEnd),
                batch[i].Numerator,
                (features, gaussians) => Gather(set, features, gaussians, worker.Sums)));
            RowStatistics total = workers[0].Sums.Total(workers.Select(worker => worker.Sums), weight);

            Matrix<double> matrix = Matrix<double>.Build.Dense(set.FeatureCount, set.FeatureCount);
            Vector<double> offsets = Vector<double>.Build.Dense(set.FeatureCount);
            for (int first = 0; first < set.FeatureCount; first += set.Width)
            {
                Matrix<double> block = Solve(total, first, set.Width, criterion.LikelihoodWeight * total.FrameCount);
                matrix.SetSubMatrix(first, first, block.RemoveColumn(set.Width));
                offsets.SetSubVector(first, set.Width, block.Column(set.Width));
            }

            model = model.With(acoustics: set.Transform(matrix, offsets));
            progress.Step();
        }

        return model;
    }

    private static void Gather(
        AdaptableGaussians set, float[] features, List<Occupancy> gaussians, RowStatistics statistics)
    {
        (float[] gradient, float[] curvatures) = (set.FeatureGradient(features, gaussians), new float[features.Length]);
        foreach ((int gaussian, float posterior, _) in gaussians)
        {
            statistics.FrameCount += posterior / set.StreamCount;
            for (int i = 0, first = set.StreamOf(gaussian) * set.Width; i < set.Width && posterior > 0; i++)
            {
                float precision = set.Precisions[gaussian * set.Width + i];
                curvatures[first + i] += posterior * precision * precision;
            }
        }

        for (int stream = 0, first = 0; stream < set.StreamCount; stream++, first += set.Width)
        {
            statistics.Add(stream, features.AsSpan(first), gradient.AsSpan(first), curvatures.AsSpan(first));
        }
    }

    /// <summary>One stream's rows, each with its offset last. They maximise β ln |A| + Σ (wᵀk − wᵀG w / 2).</summary>
    private static Matrix<double> Solve(RowStatistics statistics, int first, int width, double beta)
    {
        Matrix<double> rows = Matrix<double>.Build.DenseIdentity(width, width + 1);
        (Matrix<double> Inverse, Vector<double> Free)[] own =
        [
            .. from i in Enumerable.Range(0, width)
               let row = statistics.RowOf(first + i, PriorFrames)
               let inverse = row.Curvature.Inverse()
               select (inverse, rows.Row(i) + inverse * row.Gradient),
        ];
        for (int step = 0; step < Sweeps * width; step++)
        {
            // The row is G⁻¹k + α G⁻¹p, where p holds its cofactors and α is the positive root of α (b + α a) = β.
            int i = step % width;
            Vector<double> unit = Vector<double>.Build.Dense(width, j => j == i ? 1 : 0);
            Vector<double> column = rows.RemoveColumn(width).Solve(unit);
            Vector<double> cofactors = Vector<double>.Build.DenseOfEnumerable(column.Append(0));
            Vector<double> direction = own[i].Inverse * cofactors;
            (double a, double b) = (cofactors * direction, cofactors * own[i].Free);
            rows.SetRow(i, own[i].Free + (Math.Sqrt(b * b + 4 * a * beta) - b) / (2 * a) * direction);
        }

        return rows;
    }
}
