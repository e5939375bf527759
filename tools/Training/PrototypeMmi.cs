using Earshot.Tools.Hmm;
using Earshot.Tools.Neural;
using Earshot.Tools.Optimization;

namespace Earshot.Tools.Training;

/// <summary>Boosted MMI training of prototypes. It moves only those of words that are taken for each other.</summary>
internal static class PrototypeMmi
{
    /// <summary>Faster parts similar words further, and leaves their scores less comparable with the fillers.</summary>
    private const float LearningRate = 0.012f, WeightDecay = 2;

    /// <summary>A lower scale and a higher boost, in log odds, learn from more distant rivals.</summary>
    private const double Scale = 0.5, Boost = 0.5;

    /// <param name="createReader">Makes a function from any number to a take, for one thread.</param>
    public static FloatLinear Train(
        FloatLinear start,
        Topology topology,
        Func<Func<long, EmbeddedTake>> createReader,
        int stepCount,
        int seed,
        IProgressDisplay progress)
    {
        progress.Begin("Discriminative training", stepCount);
        var adam = new Adam(new float[start.ParameterCount], LearningRate, WeightDecay);
        Worker[] workers = Shards.Create(() => new Worker(createReader(), topology, new float[start.ParameterCount]));
        Minibatch<Worker> Draw(int step)
        {
            FloatLinear states = start.MovedBy(adam.Parameters);
            return new(
                DiscriminativeTrainer.BatchSize,
                (worker, i) =>
                {
                    worker.Add(Shards.RandomFor(seed, ~(step * DiscriminativeTrainer.BatchSize + i)).Next(), states);
                    return null;
                },
                factor => adam.Step(Shards.Drain(workers.Select(own => own.Sums)), factor));
        }

        Optimizer.Run(new CosineSchedule(stepCount, DiscriminativeTrainer.WarmUpSteps), workers, Draw, progress);
        return start.MovedBy(adam.Parameters);
    }

    private sealed record Worker(Func<long, EmbeddedTake> Read, Topology Topology, float[] Sums)
    {
        private readonly NetworkMmi _mmi = new(Topology.Graph(null, costScale: 1), Topology.StateCount, Scale, Boost);

        public void Add(long number, FloatLinear states)
        {
            EmbeddedTake take = Read(number);
            float[] gradient = _mmi.Gradient(states.Forward(take.Values), Topology.NumeratorGraph(take.Words, null));
            states.AddGradient(take.Values, gradient, Sums);
        }
    }
}
