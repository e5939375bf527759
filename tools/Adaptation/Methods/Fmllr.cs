using Earshot.Tools.Adaptation.Gradients;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// One affine transform of the features in each stream (Gales's constrained MLLR), solved row by row. Each round's
/// transform is folded into the map that makes the features, so the device does nothing more.
/// </summary>
internal static class Fmllr
{
    private const int Rounds = 6;

    /// <summary>In each round, the features stay as they are with the weight of this many frames.</summary>
    private const double Inertia = 2000;

    /// <summary>The rows depend on each other through the determinant.</summary>
    private const int Sweeps = 4;

    public static Model Adapt(Model model, Course course, Criterion criterion, IProgressDisplay progress)
    {
        progress.Begin("Transform of the features", Rounds);
        foreach ((Exercise[] batch, float weight) in course.Batches(Rounds))
        {
            GaussianSet set = GaussianSet.Of(model);
            var workers = Shards.Create(() =>
                (Tutor: new Tutor(model, set, criterion), Statistics: new RowStatistics(set.FeatureCount, set.Width)));
            Shards.Run(workers, batch.Length, (worker, i) => worker.Tutor.Review(
                batch[i].ToFeatures(model.FrontEnd),
                batch[i].Sentence,
                (features, claims) => Gather(set, features, claims, worker.Statistics)));
            RowStatistics total = workers[0].Statistics.Total(workers.Select(worker => worker.Statistics), weight);

            Matrix<double> matrix = Matrix<double>.Build.Dense(set.FeatureCount, set.FeatureCount);
            Vector<double> offsets = Vector<double>.Build.Dense(set.FeatureCount);
            for (int first = 0; first < set.FeatureCount; first += set.Width)
            {
                Matrix<double> block = Solve(total, first, set.Width, criterion.Likelihood * total.FrameCount);
                matrix.SetSubMatrix(first, first, block.RemoveColumn(set.Width));
                offsets.SetSubVector(first, set.Width, block.Column(set.Width));
            }

            model = model.With(acoustics: set.Transform(matrix, offsets));
            progress.Step();
        }

        return model;
    }

    private static void Gather(GaussianSet set, float[] features, List<Claim> claims, RowStatistics statistics)
    {
        (float[] slopes, float[] curvatures) = (set.FeatureSlopes(features, claims), new float[features.Length]);
        foreach ((int gaussian, float chance, _) in claims)
        {
            statistics.FrameCount += chance / set.StreamCount;
            for (int i = 0, first = set.StreamOf(gaussian) * set.Width; i < set.Width && chance > 0; i++)
            {
                float precision = set.Precisions[gaussian * set.Width + i];
                curvatures[first + i] += chance * precision * precision;
            }
        }

        for (int stream = 0, first = 0; stream < set.StreamCount; stream++, first += set.Width)
        {
            statistics.Add(stream, features.AsSpan(first), slopes.AsSpan(first), curvatures.AsSpan(first));
        }
    }

    /// <summary>One stream's rows, each with its offset last. They maximise β ln |A| + Σ (wᵀk − wᵀG w / 2).</summary>
    private static Matrix<double> Solve(RowStatistics statistics, int first, int width, double beta)
    {
        Matrix<double> rows = Matrix<double>.Build.DenseIdentity(width, width + 1);
        (Matrix<double> Inverse, Vector<double> Free)[] own =
        [
            .. from i in Enumerable.Range(0, width)
               let row = statistics.RowOf(first + i, Inertia)
               let inverse = row.Curvature.Inverse()
               select (inverse, rows.Row(i) + inverse * row.Slope),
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
