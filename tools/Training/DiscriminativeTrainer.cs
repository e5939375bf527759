using System.Numerics.Tensors;
using Earshot.Tools.Masters;
using Earshot.Tools.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Training;

/// <summary>
/// Moves a master's Gaussians and projection, in place, so that the right words win. Every batch is made of new takes.
/// </summary>
/// <param name="master">From maximum-likelihood training.</param>
/// <param name="basis">
/// The projection moves along these directions, in which all its inputs weigh the same. Null keeps it still.
/// </param>
internal sealed class DiscriminativeTrainer(Master master, Matrix<float>? basis)
{
    public const int BatchSize = 64;

    /// <summary>A run that is no longer than this hardly moves anything.</summary>
    public const int WarmUpSteps = 30;

    // The largest step of each kind of parameter. Higher rates learn sooner, and end further from the optimum.
    private const float MeanRate = 0.05f;
    private const float PrecisionRate = 0.01f;
    private const float WeightRate = 0.02f;
    private const float ProjectionRate = 0.003f;

    private static readonly MmiObjective Objective = new(Boost: 0.25f, LikelihoodWeight: 0.05f);

    private readonly Adam _means = new(master.Mixtures.Means.Length);
    private readonly Adam _precisions = new(master.Mixtures.Means.Length);
    private readonly Adam _weights = new(master.Mixtures.LogWeights.Length);
    private readonly Adam _projection = new(master.Projection.Weights.Length);
    private readonly float[][] _directions = basis?.ToRowArrays() ?? [];

    public void Train(ExampleSource source, long firstExample, int stepCount, IProgressDisplay progress)
    {
        progress.Begin("Discriminative training", stepCount);
        var workers = Shards.Create(() => (Read: source.CreateReader(), Gradient: new MmiGradient(master, Objective)));
        double?[] logPosteriors = new double?[BatchSize];
        double loss = 0;
        for (int step = 0; step < stepCount; step++)
        {
            long first = firstExample + (long)step * BatchSize;
            Shards.Run(workers, BatchSize, (worker, i) =>
                logPosteriors[i] = worker.Gradient.Add(worker.Read(first + i)));

            float pace = Adam.Pace(step, stepCount, WarmUpSteps);
            MoveMixtures(MixtureStatistics.Drain([.. workers.Select(worker => worker.Gradient.Statistics)]), pace);
            if (_directions.Length > 0)
            {
                MoveProjection(Shards.Drain(workers.Select(worker => worker.Gradient.ProjectionGradient)), pace);
            }

            loss += (-(logPosteriors.Average() ?? 0) - loss) / Math.Min(step + 1, 100);
            progress.Note($"loss {loss:F3}");
            progress.Step();
        }
    }

    private void MoveMixtures(MixtureStatistics statistics, float pace)
    {
        Mixtures mixtures = master.Mixtures;
        float[] byMean = statistics.Sums, byLogPrecision = statistics.Squares, byLogWeight = statistics.Counts;
        TensorPrimitives.Multiply<float>(statistics.Sums, mixtures.Precisions, byMean);
        for (int i = 0; i < byLogPrecision.Length; i++)
        {
            byLogPrecision[i] = statistics.Counts[i / mixtures.Dimensions] - statistics.Squares[i];
        }

        ForEachState((first, count) =>
        {
            float total = TensorPrimitives.Sum<float>(statistics.Counts.AsSpan(first, count));
            for (int i = first; i < first + count; i++)
            {
                byLogWeight[i] = statistics.Counts[i] - total * MathF.Exp(mixtures.LogWeights[i]);
            }
        });

        _means.Step(byMean, MeanRate * pace, mixtures.Means);
        _precisions.Step(byLogPrecision, PrecisionRate * pace, mixtures.LogPrecisions);
        _weights.Step(byLogWeight, WeightRate * pace, mixtures.LogWeights);

        TensorPrimitives.Min(
            mixtures.LogPrecisions, -MathF.Log(LikelihoodTrainer.LowestDeviation), mixtures.LogPrecisions);
        ForEachState((first, count) =>
        {
            Span<float> logWeights = mixtures.LogWeights.AsSpan(first, count);
            TensorPrimitives.Subtract(logWeights, MathF.Log(logWeights.ToArray().Sum(MathF.Exp)), logWeights);
        });
        mixtures.Refresh();
    }

    private void MoveProjection(float[] byWeight, float pace)
    {
        float[] weights = master.Projection.Weights;
        int width = _directions.Length;
        float[] byDirection = new float[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            byDirection[i] = TensorPrimitives.Dot<float>(byWeight.AsSpan(i - i % width, width), _directions[i % width]);
        }

        float[] moves = new float[weights.Length];
        _projection.Step(byDirection, ProjectionRate * pace, moves);
        for (int i = 0; i < weights.Length; i++)
        {
            Span<float> row = weights.AsSpan(i - i % width, width);
            TensorPrimitives.MultiplyAddEstimate(_directions[i % width], moves[i], row, row);
        }
    }

    private void ForEachState(Action<int, int> visitComponents)
    {
        for (int state = 0; state < master.Mixtures.StateCount; state++)
        {
            (int first, int count) = master.Mixtures.ComponentsOf(state);
            visitComponents(first, count);
        }
    }
}
