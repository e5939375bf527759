using Earshot.Acoustics;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.WaveletTree;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.WaveletTree;

namespace Earshot.Tests.Unit.Tools.Scorers;

public sealed class WaveletTreeTests
{
    private static readonly FeatureSet Features = new(new WaveletBlock());
    private static readonly TrainingData Data = ToyData.Spoken(Features);
    private static readonly TreeDensities Trained = TreeTrainer.Train(Data, new());

    [Fact]
    public void The_transform_preserves_energy_and_has_no_detail_in_a_ramp()
    {
        int[] noise = Array.ConvertAll(Signals.Noise(512, 3000, seed: 1), sample => sample << 8);
        int[] ramp = [.. Enumerable.Range(0, 512).Select(i => 10_000 * i)];
        double energy = noise.Sum(own => (double)own * own);
        WaveletBlock.Transform(noise);
        WaveletBlock.Transform(ramp);

        Assert.Equal(1, noise.Sum(own => (double)own * own) / energy, 0.001);
        Assert.All(ramp[256..^1], detail => Assert.InRange(detail, -1, 1));
    }

    [Fact]
    public void A_small_tree_matches_enumeration()
    {
        var tree = new HiddenMarkovTree(
            -0.3, [5, -9, 0, 20, -4, 3], [30, 200, 10, 90, 25, 60], [0.3, 0.3, 0.8, 0.25, 0.6, 0.1]);
        short[] values = [999, 70, -15, 120, 8, -60, 33, 2];
        static int StateOf(int states, int node) => states >> node & 1;
        double LogWeight(int states) => tree.LogWeight + Enumerable.Range(1, 7).Sum(node =>
        {
            (int level, int own) = (int.Log2(node), StateOf(states, node));
            double z = (values[node] - tree.Means[2 * level + own]) / tree.Deviations[2 * level + own];
            return Math.Log(tree.Transition(level, StateOf(states, node / 2), own)) + tree.LogPeakOf(2 * level + own)
                - z * z / 2;
        });
        int[] all = [.. Enumerable.Range(0, 128).Select(i => 2 * i)];
        double total = ToyData.LogSum(all.Select(LogWeight));
        (var passes, var sums) = (new UpwardDownward(3), new TreeSums(3));

        Assert.Equal(total, passes.Upward(tree, values), 1e-9);
        passes.Downward(tree, values, weight: 1, sums);
        Assert.Equal(
            all.Sum(states =>
                Math.Exp(LogWeight(states) - total) * Enumerable.Range(4, 4)
                    .Count(node => StateOf(states, node) == 1 && StateOf(states, node / 2) == 0)),
            sums.Values[5 * TreeSums.FieldCount + 3],
            1e-9);
    }

    [Fact]
    public void EM_never_lowers_the_likelihood() =>
        ToyData.AssertEmAscends(Trained, Data, own => TreeTrainer.Reestimate(own, Data, pauseStep: 1), rounds: 3);

    [Fact]
    public void The_integer_costs_are_within_half_a_nat()
    {
        IAcousticScorer scorer = Trained.Quantize(Features, 16, new()).CreateScorer(ToyData.Math);

        Assert.InRange(ToyData.Errors(Trained, scorer, Data.Utterances[5], ToyData.FrontEnd).Max(), 0, 0.5);
    }
}
