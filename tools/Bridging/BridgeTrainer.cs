using Earshot.Acoustics.Tied;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Compiling;
using Earshot.Tools.Optimization;

namespace Earshot.Tools.Bridging;

/// <summary>
/// Cross-entropy training of a network that corrects the features of noisy takes, so that the unchanged phone model
/// finds in them the states of the clean clips' alignments.
/// </summary>
internal static class BridgeTrainer
{
    public const int BatchFrames = BlockCount * BridgeNetwork.BlockFrames;

    private const int BlockCount = 4;
    private const float Rate = 0.002f;
    private const float WeightDecay = 0.05f;
    private const int MostPooledTakes = 6000;

    /// <summary>A take has some 200 frames, so each is learned from about twice.</summary>
    private const double TakesPerStep = 2.5;

    private const int StepsPerRenewal = 200;

    /// <param name="plain">The phone model, and the bridge to start from.</param>
    /// <param name="acoustics">All of its states, behind the plain bridge.</param>
    public static FeatureBridge Train(
        AlignedClip[] clips,
        Compiler plain,
        TiedMixtureModel acoustics,
        Augmenter augmenter,
        int stepCount,
        int seed,
        IProgressDisplay progress)
    {
        progress.Begin("Training the bridge", stepCount);
        int poolSize = Math.Min((int)(stepCount * TakesPerStep), MostPooledTakes);
        var pool = new FramePool(clips, augmenter, plain.Bridge, acoustics.StateCount - 1, poolSize, seed);
        var priors = new StatePriors(acoustics, pool.Frames);
        (var random, MixtureImport import) = (new Random(seed), plain.Import);
        var bridge = new BridgeNetwork(import, random);
        int[] classes = Array.ConvertAll(import.AllStates, import.ClassOf);
        BridgeGradient[] workers = Array.ConvertAll(
            new int[BlockCount], _ => new BridgeGradient(bridge, import, new StateLoss(acoustics, classes, priors)));
        var adam = new Adam(bridge.Network.Parameters, Rate, WeightDecay);
        Minibatch<BridgeGradient> Draw(int step)
        {
            if (step % StepsPerRenewal == StepsPerRenewal - 1)
            {
                pool.Renew((int)(StepsPerRenewal * TakesPerStep));
            }

            LabelledFrame[] batch = random.GetItems(pool.Frames, BatchFrames);
            bridge.Network.Refresh();
            return new(
                BlockCount,
                (worker, i) => worker.Accumulate(
                    batch.AsSpan(i * BridgeNetwork.BlockFrames), Shards.RandomFor(~seed, (long)step * BlockCount + i)),
                factor => adam.Step(Shards.Drain(workers.Select(worker => worker.Sums.Parameters)), factor));
        }

        Optimizer.Run(new CosineSchedule(stepCount, WarmUpSteps: stepCount / 20 + 1), workers, Draw, progress);
        return bridge.Quantize();
    }
}
