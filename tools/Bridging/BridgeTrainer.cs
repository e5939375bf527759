using System.Numerics.Tensors;
using Earshot.Acoustics.Tied;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Compiling;
using Earshot.Tools.Numerics;

namespace Earshot.Tools.Bridging;

/// <summary>
/// Teaches a network to correct the features of noisy takes, so that the unchanged phone model hears in them the
/// states that it heard in the clean clips.
/// </summary>
internal static class BridgeTrainer
{
    public const int BatchFrames = BlockCount * BridgeGradient.BlockFrames;

    private const int BlockCount = 4;
    private const float Rate = 0.002f;
    private const float WeightDecay = 0.05f;
    private const int MostPooledTakes = 6000;

    /// <summary>A take has some 200 frames, so each is learned from about twice.</summary>
    private const double TakesPerStep = 2.5;

    private const int StepsPerRenewal = 200;

    /// <param name="clips">What to learn from.</param>
    /// <param name="import">The phone model.</param>
    /// <param name="acoustics">All of its states, behind the plain bridge.</param>
    /// <param name="augmenter">The rooms and noises.</param>
    /// <param name="stepCount">Each takes a batch of frames.</param>
    /// <param name="seed">The same seed gives the same bridge.</param>
    /// <param name="progress">Shows the loss.</param>
    public static FeatureBridge Train(
        AlignedClip[] clips,
        MixtureImport import,
        TiedMixtureModel acoustics,
        Augmenter augmenter,
        int stepCount,
        int seed,
        IProgressDisplay progress)
    {
        progress.Begin("Training the bridge", stepCount);
        int poolSize = Math.Min((int)(stepCount * TakesPerStep), MostPooledTakes);
        var pool =
            new FramePool(clips, augmenter, acoustics.Bridge.UsualMeanQ5, acoustics.StateCount - 1, poolSize, seed);
        var census = new StateCensus(acoustics, pool.Frames);
        var random = new Random(seed);
        BridgeNetwork network = BridgeNetwork.Untrained(import, random), transposed = new(import);
        int[] classes = Array.ConvertAll(import.AllStates, import.ClassOf);
        BridgeGradient[] workers = Array.ConvertAll(
            new int[BlockCount],
            _ => new BridgeGradient(network, transposed, import, new StateLoss(acoustics, classes, census)));
        var adam = new Adam(network.Parameters.Length);
        double[] logPosteriors = new double[BlockCount];
        double loss = 0;
        for (int step = 0; step < stepCount; step++)
        {
            if (step % StepsPerRenewal == StepsPerRenewal - 1)
            {
                pool.Renew((int)(StepsPerRenewal * TakesPerStep));
            }

            LabelledFrame[] batch = random.GetItems(pool.Frames, BatchFrames);
            BridgeGradient.Transpose(network, transposed);
            Shards.Run(workers, BlockCount, (worker, i) => logPosteriors[i] = worker.Run(
                batch.AsSpan(i * BridgeGradient.BlockFrames), Shards.RandomFor(~seed, (long)step * BlockCount + i)));

            float rate = Rate * Adam.Pace(step, stepCount, warmUpSteps: stepCount / 20 + 1);
            TensorPrimitives.Multiply(network.Parameters, 1 - rate * WeightDecay, network.Parameters);
            adam.Step(Shards.Drain(workers.Select(worker => worker.Sum.Parameters)), rate, network.Parameters);

            loss += (-logPosteriors.Average() - loss) / Math.Min(step + 1, 100);
            progress.Note($"loss {loss:F3}");
            progress.Step();
        }

        return network.Quantize();
    }
}
