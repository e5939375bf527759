using Earshot.Acoustics.Hmm2;
using Earshot.Tools.Gmm;

namespace Earshot.Tools.Scorers.Hmm2;

/// <summary>Training of frequency HMMs by nested EM: those of a decoder, and the one that finds formants.</summary>
internal static class Hmm2Trainer
{
    public const int UsualGaussians = 4, UsualInnerStates = 4;

    private const int RoundsPerSize = 3;
    private const int PauseFactor = 4;

    public static Hmm2Densities Train(TrainingData data, ScorerSettings settings)
    {
        (int gaussians, int inner) = (settings.Gaussians ?? UsualGaussians, settings.InnerStates ?? UsualInnerStates);
        Hmm2Densities blank = Blank(data.StateCount, inner, data.Width);
        return Grow(
            data,
            Reestimate(blank, data.Accumulate(() => new Hmm2Accumulator(blank) { IsFlat = true }, realigns: false)),
            state => data.SizeOf(state / inner, gaussians, PauseFactor * gaussians),
            (model, realigns) => Reestimate(model, data, realigns),
            settings.Seed);
    }

    /// <summary>
    /// One chain for all speech, with no index (Weber, section 5.3.2). Its states start as falling and rising slopes in
    /// turn, so that they come to part at the spectrum's peaks and valleys.
    /// </summary>
    public static Hmm2Densities TrainShared(TrainingData data, int seed)
    {
        Hmm2Densities start = Blank(1, UsualInnerStates, data.Width);
        for (int state = 0; state < UsualInnerStates; state++)
        {
            start.Mixtures.Means[state * FrequencyChains.SubvectorStride] = state % 2 == 0 ? 1 : -1;
        }

        return Grow(
            data,
            start,
            _ => UsualGaussians,
            (model, _) => Reestimate(
                model, data.Accumulate(() => new Hmm2Accumulator(model) { IsShared = true }, realigns: false)),
            seed);
    }

    public static Hmm2Densities Blank(int chainCount, int innerCount, int width) => new(
        innerCount,
        Mixtures.Standard(chainCount * innerCount, FrequencyChains.SubvectorStride),
        [.. Enumerable.Repeat(0.5f, chainCount * innerCount)],
        width);

    public static Hmm2Densities Reestimate(Hmm2Densities model, TrainingData data, bool realigns) =>
        Reestimate(model, data.Accumulate(() => new Hmm2Accumulator(model), realigns));

    private static Hmm2Densities Grow(
        TrainingData data,
        Hmm2Densities model,
        Func<int, int> sizeOf,
        Func<Hmm2Densities, bool, Hmm2Densities> step,
        int seed)
    {
        int doublings = (int)Math.Ceiling(Math.Log2(Enumerable.Range(0, model.Mixtures.StateCount).Max(sizeOf)));
        data.Progress.Begin("Frequency HMMs", (doublings + 1) * RoundsPerSize);
        var random = new Random(seed);
        model = data.Iterate(model, RoundsPerSize, step);
        for (int doubling = 0; doubling < doublings; doubling++)
        {
            model = data.Iterate(
                model with { Mixtures = MixtureEstimation.Split(model.Mixtures, sizeOf, random) }, RoundsPerSize, step);
        }

        return model;
    }

    private static Hmm2Densities Reestimate(Hmm2Densities model, Hmm2Accumulator[] shards)
    {
        const float Least = Hmm2Densities.LeastProbability;
        MixtureStatistics total = MixtureStatistics.Drain([.. shards.Select(own => own.Sums.Statistics)]);
        IEnumerable<float> stays = Shards.Drain(shards.Select(own => own.Transitions)).Chunk(2).Zip(
            model.StayProbabilities,
            (own, old) => own.Sum() > 0 ? Math.Clamp(own[0] / own.Sum(), Least, 1 - Least) : old);
        return model with
        {
            Mixtures = MixtureEstimation.Reestimate(total, TrainingData.LowestDeviation, model.SubvectorSize),
            StayProbabilities = [.. stays],
        };
    }
}
