using Earshot.Tools.Gmm;

namespace Earshot.Tests.Unit.Tools.Gmm;

public class MixturesTests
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
}
