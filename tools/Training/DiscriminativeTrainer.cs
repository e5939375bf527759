using System.Numerics.Tensors;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Optimization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Training;

/// <summary>Boosted MMI training of a master's Gaussians and projection, in place, on ever new takes.</summary>
/// <param name="basis">
/// The projection moves along these directions, in which all its inputs weigh the same. Null keeps it still.
/// </param>
internal sealed class DiscriminativeTrainer(GmmMaster master, Matrix<float>? basis)
{
    public const int BatchSize = 64;

    /// <summary>A run that is no longer than this hardly moves anything.</summary>
    public const int WarmUpSteps = 30;

    private const float Boost = 0.25f;
    private const float LikelihoodWeight = 0.05f;

    // Higher learning rates learn sooner, and end further from the optimum.
    private readonly Adam _means = new(master.Mixtures.Means, learningRate: 0.05f);
    private readonly Adam _precisions = new(master.Mixtures.LogPrecisions, learningRate: 0.01f);
    private readonly Adam _weights = new(master.Mixtures.LogWeights, learningRate: 0.02f);

    /// <summary>Its parameters are one step's moves along the directions.</summary>
    private readonly Adam _projection = new(new float[master.Projection.Weights.Length], learningRate: 0.003f);

    private readonly float[][] _directions = basis?.ToRowArrays() ?? [];

    public void Train(ExampleSource source, long firstExample, int stepCount, IProgressDisplay progress)
    {
        progress.Begin("Discriminative training", stepCount);
        (Func<long, Example> Read, MasterGradient Sums)[] workers =
            Shards.Create(() => (source.CreateReader(), new MasterGradient(master, Boost, LikelihoodWeight)));
        void Update(float factor)
        {
            MoveMixtures(MixtureStatistics.Drain([.. workers.Select(worker => worker.Sums.Statistics)]), factor);
            if (_directions.Length > 0)
            {
                MoveProjection(Shards.Drain(workers.Select(worker => worker.Sums.ProjectionGradient)), factor);
            }
        }

        Optimizer.Run(
            new CosineSchedule(stepCount, WarmUpSteps),
            workers,
            step => new(
                BatchSize, (own, i) => own.Sums.Add(own.Read(firstExample + (long)step * BatchSize + i)), Update),
            progress);
    }

    private void MoveMixtures(MixtureStatistics statistics, float rateFactor)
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

        _means.Step(byMean, rateFactor);
        _precisions.Step(byLogPrecision, rateFactor);
        _weights.Step(byLogWeight, rateFactor);

        TensorPrimitives.Min(
            mixtures.LogPrecisions, -MathF.Log(LikelihoodTrainer.LowestDeviation), mixtures.LogPrecisions);
        ForEachState((first, count) =>
        {
            Span<float> logWeights = mixtures.LogWeights.AsSpan(first, count);
            TensorPrimitives.Subtract(logWeights, MathF.Log(logWeights.ToArray().Sum(MathF.Exp)), logWeights);
        });
        mixtures.Refresh();
    }

    private void MoveProjection(float[] byWeight, float rateFactor)
    {
        float[] weights = master.Projection.Weights;
        int width = _directions.Length;
        float[] byDirection = new float[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            byDirection[i] = TensorPrimitives.Dot<float>(byWeight.AsSpan(i - i % width, width), _directions[i % width]);
        }

        Array.Clear(_projection.Parameters);
        _projection.Step(byDirection, rateFactor);
        for (int i = 0; i < weights.Length; i++)
        {
            Span<float> row = weights.AsSpan(i - i % width, width);
            TensorPrimitives.MultiplyAddEstimate(_directions[i % width], _projection.Parameters[i], row, row);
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
