using Earshot.Tools.Optimization;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>MAP estimation by stochastic gradient, of parameters that change nothing at zero.</summary>
/// <param name="LearningRate">About the most that a parameter moves in a step.</param>
/// <param name="Precision">That of a Gaussian prior on each parameter, against the nats of all the speech.</param>
internal sealed record MapEstimator(float LearningRate, float Precision)
{
    public const int StepCount = 60;

    private const int WarmUpSteps = 3;

    /// <param name="parameters">They are changed in place.</param>
    /// <param name="accumulators">One for each shard.</param>
    /// <param name="prepare">Puts the parameters into effect, and returns what adds an example's gradient.</param>
    public void Run<T>(
        BatchSampler sampler,
        float[] parameters,
        T[] accumulators,
        Func<Action<T, AdaptationExample, float[]>> prepare,
        IProgressDisplay progress)
    {
        var adam = new Adam(parameters, LearningRate);
        var workers = Array.ConvertAll(accumulators, own => (Mmi: own, Sums: new float[parameters.Length]));
        using var batches = sampler.Batches(StepCount).GetEnumerator();
        Minibatch<(T Mmi, float[] Sums)> Draw(int step)
        {
            batches.MoveNext();
            ((AdaptationExample[] batch, float weight), var accumulate) = (batches.Current, prepare());
            return new(
                batch.Length,
                (worker, i) =>
                {
                    accumulate(worker.Mmi, batch[i], worker.Sums);
                    return null;
                },
                factor => adam.Step(
                    [.. Shards.Drain(workers.Select(own => own.Sums)).Zip(parameters, WithPrior)], factor));

            float WithPrior(float gradient, float parameter) => weight * gradient - Precision * parameter;
        }

        Optimizer.Run(new CosineSchedule(StepCount, WarmUpSteps), workers, Draw, progress);
    }
}
