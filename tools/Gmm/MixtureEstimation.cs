using Earshot.Features;

namespace Earshot.Tools.Gmm;

/// <summary>Maximum-likelihood re-estimation and splitting of mixtures.</summary>
internal static class MixtureEstimation
{
    /// <summary>
    /// A Gaussian keeps its old shape with the weight of this many frames, which steadies one that has few.
    /// </summary>
    private const float PriorFrames = 2;

    /// <summary>The halves of a split Gaussian start this many deviations either side of its mean.</summary>
    private const float SplitOffset = 0.2f;

    /// <summary>One mixture for some frames, by splitting and EM.</summary>
    public static Mixtures Fit(
        float[][] frames, int size, int roundsPerSize, float lowestDeviation, Random random, IProgressDisplay progress)
    {
        int doublings = (int)Math.Ceiling(Math.Log2(size));
        progress.Begin("A mixture of all sounds", (doublings + 1) * roundsPerSize);
        Mixtures mixture = Mixtures.Standard(1, frames is [] ? Frames.BandStride : frames[0].Length);
        for (int doubling = 0; doubling <= doublings; doubling++)
        {
            mixture = Split(mixture, _ => Math.Min(1 << doubling, size), random);
            for (int round = 0; round < roundsPerSize; round++)
            {
                MixtureStatistics[] shards = Shards.Create(() => new MixtureStatistics(mixture));
                Shards.Run(shards, frames.Length, (statistics, i) => statistics.Add(0, frames[i], 1));
                mixture = Reestimate(MixtureStatistics.Drain(shards), lowestDeviation);
                progress.Step();
            }
        }

        progress.Note($"{mixture.LogWeights.Length} Gaussians from {frames.Length} frames");
        return mixture;
    }

    /// <param name="width">If given, further dimensions are padding, and stay the same in every Gaussian.</param>
    public static Mixtures Reestimate(MixtureStatistics statistics, float lowestDeviation, int? width = null)
    {
        Mixtures mixtures = statistics.Mixtures;
        float[] logWeights = new float[mixtures.LogWeights.Length];
        float[] means = new float[mixtures.Means.Length];
        float[] logPrecisions = new float[means.Length];
        for (int state = 0; state < mixtures.StateCount; state++)
        {
            (int first, int count) = mixtures.ComponentsOf(state);
            float total = statistics.Counts.Skip(first).Take(count).Sum() + count * PriorFrames;
            for (int component = first; component < first + count; component++)
            {
                float frames = statistics.Counts[component] + PriorFrames;
                logWeights[component] = MathF.Log(frames / total);
                for (int i = component * mixtures.Dimensions, end = i + (width ?? mixtures.Dimensions); i < end; i++)
                {
                    float shift = statistics.Sums[i] / frames;
                    float spread =
                        MathF.Sqrt(Math.Max((statistics.Squares[i] + PriorFrames) / frames - shift * shift, 0));
                    means[i] = mixtures.Means[i] + shift / mixtures.Precisions[i];
                    logPrecisions[i] = -MathF.Log(Math.Max(spread / mixtures.Precisions[i], lowestDeviation));
                }
            }
        }

        return new Mixtures(mixtures.Dimensions, mixtures.ComponentCounts, logWeights, means, logPrecisions);
    }

    /// <summary>Splits each state's heaviest Gaussians, each at most once, towards the size wanted for it.</summary>
    public static Mixtures Split(Mixtures mixtures, Func<int, int> sizeOf, Random random)
    {
        List<float> logWeights = [], means = [], logPrecisions = [];
        int[] counts = new int[mixtures.StateCount];
        for (int state = 0; state < mixtures.StateCount; state++)
        {
            (int first, int count) = mixtures.ComponentsOf(state);
            int splits = Math.Clamp(sizeOf(state) - count, 0, count);
            counts[state] = count + splits;
            foreach (int component in Enumerable.Range(first, count).OrderByDescending(i => mixtures.LogWeights[i]))
            {
                Range values = mixtures.ValuesOf(component);
                float[] offsets =
                    Array.ConvertAll(mixtures.Precisions[values], p => (2 * random.Next(2) - 1) * SplitOffset / p);
                int[] sides = splits-- > 0 ? [-1, 1] : [0];
                foreach (int side in sides)
                {
                    logWeights.Add(mixtures.LogWeights[component] - MathF.Log(sides.Length));
                    means.AddRange(mixtures.Means[values].Zip(offsets, (mean, offset) => mean + side * offset));
                    logPrecisions.AddRange(mixtures.LogPrecisions[values]);
                }
            }
        }

        return new Mixtures(mixtures.Dimensions, counts, [.. logWeights], [.. means], [.. logPrecisions]);
    }
}
