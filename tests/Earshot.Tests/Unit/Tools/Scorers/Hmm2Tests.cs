using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Hmm2;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Earshot.Tests.Unit.Tools.Scorers;

public sealed class Hmm2Tests
{
    private const int Length = FrequencyChains.Length, Stride = FrequencyChains.SubvectorStride;

    private static readonly FeatureSet Features = new(new Ff2Block(), new IndexBlock());
    private static readonly TrainingData Data = ToyData.Spoken(Features) with { KeepsAlignments = true };
    private static readonly Hmm2Densities Trained = Hmm2Trainer.Train(Data, new() { Gaussians = 2 });

    private readonly Observations _take = Data.Utterances[3];

    [Fact]
    public void One_Gaussian_without_loops_is_a_diagonal_Gaussian()
    {
        Hmm2Densities model = Hmm2Trainer.Train(Data, new() { Gaussians = 1, InnerStates = Length });
        IDensityScorer scorer = model.CreateScorer(ToyData.FrontEnd);
        scorer.Load(_take);
        Gaussian[] Chain(int state) =>
            [.. model.Mixtures.ToGaussians()[(state * Length)..][..Length].Select(own => Assert.Single(own))];
        Vector<double> Joined(Func<Gaussian, float[]> values) =>
            CreateVector.Dense<double>(Features.Width, i => values(Chain(2)[i % Length])[i / Length]);
        (Vector<double> mean, Matrix<double> covariance) =
            (Joined(own => own.Means), CreateMatrix.DenseOfDiagonalVector(Joined(own => own.Variances)));

        Assert.All(Enumerable.Range(0, _take.FrameCount), frame => Assert.Equal(
            ToyData.LogDensity(_take.VectorOf(frame, Features.Width), mean, covariance),
            scorer.LogLikelihood(frame, 2),
            0.02));
    }

    [Theory]
    [InlineData(5, 0)]
    [InlineData(50, 2)]
    [InlineData(60, 6)]
    public void The_recursions_match_all_165_paths(int frame, int state)
    {
        Gaussian[][] inner = Trained.Mixtures.ToGaussians()[(4 * state)..][..4];
        Vector<double> values = _take.VectorOf(frame, Features.Width);
        double LogDensity(int place, Gaussian own) => Math.Log(own.Weight) - Enumerable.Range(0, 4).Sum(d =>
            Math.Pow(values[d * Length + place] - own.Means[d], 2) / own.Variances[d] + Math.Log(own.Variances[d])) / 2;
        double Emission(int place, int i) => ToyData.LogSum(inner[i].Select(own => LogDensity(place, own)));
        (double LogWeight, int[] Starts)[] paths =
        [
            .. from a in Enumerable.Range(1, 9)
               from b in Enumerable.Range(a + 1, 10 - a)
               from c in Enumerable.Range(b + 1, 11 - b)
               let starts = new[] { 0, a, b, c }
               let path = Enumerable.Range(0, Length).Select(place =>
                   Array.FindLastIndex(starts, own => own <= place)).ToArray()
               let moves = path.Zip(
                   path[1..],
                   (now, next) => Trained.TransitionsOf(4 * state + now) is var own && now == next
                       ? own.Stay
                       : own.Move)
               select (path.Select((i, place) => Emission(place, i)).Sum() + moves.Sum(Math.Log), starts),
        ];
        (IDensityScorer exact, FrequencyChains chains) =
            (Trained.CreateScorer(ToyData.FrontEnd), Trained.QuantizeChains(16, new()));
        (short[] subvectors, int[] workspace, int[] found) =
            (new short[Length * Stride], new int[GmmSet.MaxComponents], new int[4]);
        exact.Load(_take);
        FrequencyChains.Split(_take.Rows[frame][..Features.Width], subvectors);
        double all = ToyData.LogSum(paths.Select(path => path.LogWeight));

        Assert.Equal(165, paths.Length);
        Assert.Equal(all, exact.LogLikelihood(frame, state), 0.001);
        Assert.Equal(all, chains.CostQ8(state, subvectors, workspace, ToyData.Math) / -256.0, 0.25);
        Assert.Equal(
            paths.Max(path => path.LogWeight),
            chains.Segment(state, subvectors, workspace, ToyData.Math, found) / -256.0,
            0.25);
        Assert.Equal(paths.MaxBy(path => path.LogWeight).Starts, found);
    }

    [Fact]
    public void EM_never_lowers_the_likelihood() => ToyData.AssertEmAscends(
        Hmm2Trainer.Blank(Data.StateCount, innerCount: 4, Features.Width),
        Data,
        own => Hmm2Trainer.Reestimate(own, Data, realigns: false),
        rounds: 8);

    [Fact]
    public void The_boundaries_rise_strictly_and_follow_a_moving_peak()
    {
        const int FrameCount = 400;
        static double PeakOf(int frame) => 4 + 6.0 * frame / FrameCount;
        static double Bump(int band, double peak) => 6 * Math.Exp(-Math.Pow((band - peak) / 2.5, 2));
        FeatureFrames frames =
            ToyData.FramesOf(FrameCount, (frame, band) => Bump(band, PeakOf(frame)) + Bump(band, 19) - 9);
        var hmms = new BaumWelch(ToyData.Topology, [new([0], 0..FrameCount, FrameCount)]);
        Observations filtered = Observations.Of(frames, new(new Ff2Block()), ToyData.Math);
        FrequencyChains chain = Hmm2Trainer.TrainShared(
            new(hmms, [filtered], Ff2Block.FeatureCount, ToyData.FrontEnd, new NoProgress()), seed: 1)
            .QuantizeChains(16, new());

        FeatureRows rows =
            Observations.Of(frames, new(new FormantBlock(FeatureKind.Formants, chain)), ToyData.Math).Rows;
        short[][] places = [.. Enumerable.Range(0, FrameCount).Select(frame => rows[frame][..3].ToArray())];
        Assert.All(places, own => Assert.True(own[0] < own[1] && own[1] < own[2]));
        Assert.InRange(
            Correlation.Pearson(places.Select(own => (double)own[0]), Enumerable.Range(0, FrameCount).Select(PeakOf)),
            0.9,
            1);
    }
}
