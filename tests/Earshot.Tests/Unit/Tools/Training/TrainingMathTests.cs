using Earshot.Graph;
using Earshot.Tests.Reference;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;

namespace Earshot.Tests.Unit.Tools.Training;

[Collection(nameof(ToyCorpus))]
public class TrainingMathTests(ToyCorpus toy)
{
    private readonly Random _random = new(1);

    [Fact]
    public void A_mixture_adds_its_Gaussians_however_far_apart_they_are()
    {
        // Two Gaussians at 0 and 4 along one feature: at x, their log densities differ by 4x − 8.
        var mixtures = new Mixtures(8, [2], [0, 0], [.. new float[8], 4, .. new float[7]], new float[16]);
        FeatureMatrix features = new(), scores = new();
        features.Reset(8, 300);
        scores.Reset(1, 300);
        for (int frame = 0; frame < features.FrameCount; frame++)
        {
            features[0, frame] = frame / 32f;
        }

        mixtures.Score(0, features, scores);

        Assert.All(features[0].ToArray().Index(), x => Assert.Equal(
            Math.Log(Math.Exp(-x.Item * x.Item / 2.0) + Math.Exp(-(x.Item - 4) * (x.Item - 4) / 2.0)),
            scores[0, x.Index],
            tolerance: 1e-4));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void Forward_backward_equals_the_sum_over_every_path(bool isLoop, bool allowSilence)
    {
        const int FrameCount = 7, StateCount = 5;
        DecodingGraph graph = new Topology(["a", "b"], 2, isLoop).Grammar([0.5f, 0.3f, 0.6f, 0.2f, 0.45f], 1);
        var emissions = new FeatureMatrix();
        emissions.Reset(StateCount, FrameCount);
        foreach (ref float emission in emissions.Values)
        {
            emission = _random.NextSingle();
        }

        var paths = ReferenceSearch.Paths(graph, FrameCount)
            .Where(path => allowSilence || path.Words.Length > 0)
            .Select(path =>
                (
                    path.States,
                    Weight: Math.Exp(
                        path.States.Select((s, t) => Math.Log(emissions[s, t])).Sum() - path.GraphCostQ8 / 256.0)))
            .ToArray();
        double total = paths.Sum(path => path.Weight);
        var trellis = new Trellis();

        Assert.Equal(Math.Log(total), trellis.Run(graph, emissions, allowSilence), tolerance: 1e-9);
        for (int i = 0; i < StateCount * FrameCount; i++)
        {
            (int state, int frame) = int.DivRem(i, FrameCount);
            Assert.Equal(
                paths.Where(path => path.States[frame] == state).Sum(path => path.Weight) / total,
                trellis.Posteriors[state, frame],
                1e-6);
        }
    }

    [Fact]
    public void Splitting_and_re_estimation_recover_a_known_mixture()
    {
        float[][] frames = [.. Enumerable.Range(0, 4000).Select(i =>
            Enumerable.Range(0, 8).Select(_ =>
                (float)(i % 4 == 0 ? 5 + 0.5 * _random.Gaussian() : -1 + 2 * _random.Gaussian())).ToArray())];
        Mixtures mixtures = Mixtures.Standard(1, 8);
        for (int iteration = 0; iteration < 25; iteration++)
        {
            var statistics = new MixtureStatistics(mixtures);
            Array.ForEach(frames, frame => statistics.Add(0, frame, 1));
            mixtures = MixtureEstimation.Split(MixtureEstimation.Reestimate(statistics, 0.1f), _ => 2, _random);
        }

        int rare = mixtures.LogWeights[0] < mixtures.LogWeights[1] ? 0 : 1;
        Assert.Equal(0.25, Math.Exp(mixtures.LogWeights[rare]), tolerance: 0.01);
        Assert.All(mixtures.Means[mixtures.ValuesOf(rare)], mean => Assert.Equal(5, mean, tolerance: 0.1));
        Assert.All(mixtures.Precisions[mixtures.ValuesOf(rare)], precision =>
            Assert.Equal(2, precision, tolerance: 0.15));
        Assert.All(mixtures.Means[mixtures.ValuesOf(1 - rare)], mean => Assert.Equal(-1, mean, tolerance: 0.15));
    }

    [Fact]
    public void The_MMI_gradient_is_the_slope_of_the_objective()
    {
        // With a small acoustic scale and the wrong word, the objective is far from its flat top.
        Master master = toy.Master with { AcousticScale = 0.01f };
        var extractor = new FeatureExtractor(Quantizer.Quantize(master, 16).Model.FrontEnd, new RecognizerOptions());
        var example = new Example(extractor.Extract(ToyCorpus.Say("rise", _random)).Cepstra, [0], 0..1000);
        var objective = new MmiObjective(Boost: 0, LikelihoodWeight: 0);
        var gradient = new MmiGradient(master, objective);
        gradient.Add(example);
        (MixtureStatistics sums, Mixtures mixtures) = (gradient.Statistics, master.Mixtures);

        AssertSlope(master.Projection.Weights, gradient.ProjectionGradient);
        AssertSlope(mixtures.Means, [.. sums.Sums.Zip(mixtures.Precisions, (sum, precision) => sum * precision)]);
        AssertSlope(
            mixtures.LogPrecisions,
            [.. sums.Squares.Select((square, i) => sums.Counts[i / mixtures.Dimensions] - square)]);

        void AssertSlope(float[] parameters, float[] derivatives)
        {
            // A step along the gradient, of the length that should gain 0.02.
            float[] start = [.. parameters];
            double step = 0.02 / master.AcousticScale / derivatives.Sum(d => (double)d * d);
            double ObjectiveAt(int side)
            {
                start.Zip(derivatives, (value, d) => (float)(value + side * step * d)).ToArray().CopyTo(parameters, 0);
                mixtures.Refresh();
                return new MmiGradient(master, objective).Add(example)!.Value;
            }

            Assert.Equal(0.02, (ObjectiveAt(1) - ObjectiveAt(-1)) / 2, tolerance: 0.001);
            ObjectiveAt(0);
        }
    }
}
