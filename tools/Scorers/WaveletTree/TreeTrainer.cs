using System.Numerics.Tensors;
using Earshot.Acoustics.WaveletTree;

namespace Earshot.Tools.Scorers.WaveletTree;

/// <summary>
/// Training of wavelet trees by EM. The alignments stay those of the cepstra, as Weber's were made by hand: the trees
/// tell too little to improve them.
/// </summary>
internal static class TreeTrainer
{
    private const int RoundCount = 6;
    private const int PauseStep = 8;

    /// <summary>A hidden state with fewer coefficients keeps its parameters.</summary>
    private const double FewestValues = 3;

    /// <summary>At the start, the two hidden states are this many times narrower and wider than their level.</summary>
    private const double FirstContrast = 2;

    /// <summary>And each tree's levels are up to this many times narrower or wider than the state's.</summary>
    private const double FirstSpread = 1.6;

    /// <summary>A child starts this likely to be in the same state as its parent.</summary>
    private const double FirstPersistence = 0.7;

    public static TreeDensities Train(TrainingData data, ScorerSettings settings)
    {
        const int Length = 2 * WaveletTreeModel.LevelCount;
        data.Progress.Begin("Wavelet trees", RoundCount);
        var blank =
            new HiddenMarkovTree(
                0, new double[Length], [.. Enumerable.Repeat(500.0, Length)], [.. Enumerable.Repeat(0.5, Length)]);
        TreeDensities single =
            Reestimate(new([.. Enumerable.Repeat<HiddenMarkovTree[]>([blank], data.StateCount)]), data, PauseStep);
        var random = new Random(settings.Seed);
        HiddenMarkovTree[] Perturbed(HiddenMarkovTree[] own) =>
            [.. Enumerable.Range(0, WaveletTreeModel.TreeCount).Select(_ => Perturb(own[0], random))];
        var start = new TreeDensities(Array.ConvertAll(single.States, Perturbed));
        return data.Iterate(start, RoundCount, (own, _) => Reestimate(own, data, PauseStep));
    }

    public static TreeDensities Reestimate(TreeDensities model, TrainingData data, int pauseStep)
    {
        TreeAccumulator[] shards =
            data.Accumulate(() => new TreeAccumulator(model) { PauseStep = pauseStep }, realigns: false);
        HiddenMarkovTree[] FitState(HiddenMarkovTree[] trees, int state)
        {
            double[][] sums =
                [.. trees.Select((tree, i) => Total(shards.Select(own => own.Sums[state][i]), tree.LevelCount))];

            // The root's two counts are the tree's frames.
            double[] frames = Array.ConvertAll(sums, own => own[0] + own[TreeSums.FieldCount] + 1e-3);
            double LogWeightOf(int tree) => Math.Log(frames[tree] / frames.Sum());
            return [.. trees.Select((tree, i) => Fit(tree, sums[i]) with { LogWeight = LogWeightOf(i) })];
        }

        return new([.. model.States.Select(FitState)]);
    }

    private static double[] Total(IEnumerable<TreeSums?> shards, int levelCount)
    {
        double[] total = new TreeSums(levelCount).Values;
        foreach (TreeSums own in shards.OfType<TreeSums>())
        {
            TensorPrimitives.Add<double>(total, own.Values, total);
        }

        return total;
    }

    private static HiddenMarkovTree Fit(HiddenMarkovTree old, double[] sums)
    {
        var tree =
            new HiddenMarkovTree(old.LogWeight, [.. old.Means], [.. old.Deviations], [.. old.FirstProbabilities]);
        double[][] fields = [.. sums.Chunk(TreeSums.FieldCount)];
        for (int i = 0; i < fields.Length; i++)
        {
            if (fields[i][0] > FewestValues)
            {
                tree.Means[i] = fields[i][1] / fields[i][0];
                double variance = Math.Max(fields[i][2] / fields[i][0] - tree.Means[i] * tree.Means[i], 0);
                tree.Deviations[i] = Math.Clamp(
                    Math.Sqrt(variance), HiddenMarkovTree.LowestDeviation, HiddenMarkovTree.HighestDeviation);
            }

            // Here i counts the parent's state, and the root's is always the first.
            double Under(double[] own) => i % 2 == 0 || i == 1 ? own[3] : own[0] - own[3];
            (double first, double second) = (Under(fields[i & ~1]), Under(fields[i | 1]));
            if (first + second > FewestValues)
            {
                tree.FirstProbabilities[i] = Math.Clamp(
                    first / (first + second), HiddenMarkovTree.LeastProbability, 1 - HiddenMarkovTree.LeastProbability);
            }
        }

        return tree;
    }

    private static HiddenMarkovTree Perturb(HiddenMarkovTree tree, Random random)
    {
        double Spread() => Math.Pow(FirstSpread, 2 * random.NextDouble() - 1);
        double loudness = Spread();
        double[] gains = [.. Enumerable.Range(0, tree.LevelCount).Select(_ => loudness * Spread())];
        return new HiddenMarkovTree(
            -Math.Log(WaveletTreeModel.TreeCount),
            tree.Means,
            [
                .. tree.Deviations.Select((own, i) => Math.Clamp(
                    own * gains[i / 2] * (i % 2 == 0 ? 1 / FirstContrast : FirstContrast),
                    HiddenMarkovTree.LowestDeviation,
                    HiddenMarkovTree.HighestDeviation)),
            ],
            [
                .. tree.FirstProbabilities.Select((_, i) =>
                    i < 2 ? 0.5 : i % 2 == 0 ? FirstPersistence : 1 - FirstPersistence),
            ]);
    }
}
