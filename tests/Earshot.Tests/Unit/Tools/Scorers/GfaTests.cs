using Earshot.Acoustics;
using Earshot.Acoustics.Observations;
using Earshot.Tools;
using Earshot.Tools.Gmm;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Diagonal;
using Earshot.Tools.Scorers.Gfa;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Tools.Scorers;

public sealed class GfaTests
{
    private static readonly FeatureSet Features = new(new MfccBlock());
    private static readonly TrainingData Data = ToyData.Spoken(Features) with { KeepsAlignments = true };

    private static readonly GfaDensities Trained =
        GfaTrainer.Train(Data, new() { Gaussians = 2, Factors = 3, SharedGaussians = 3 });

    private readonly Observations _take = ToyData.Observe(0, snr: 12.5, Features, ToyData.FrontEnd);

    [Fact]
    public void Without_loadings_it_is_a_plain_mixture_in_floating_point_and_in_integers()
    {
        GfaDensities bare =
            Trained with { Words = Array.ConvertAll(Trained.Words, own => own with { Loadings = 0 * own.Loadings }) };
        var plain = new DiagonalDensities(Trained.Mixtures, Trained.Width);
        (IDensityScorer expected, IDensityScorer found) = (Loaded(plain), Loaded(bare));

        Assert.All(
            Cells(),
            own => Assert.Equal(
                expected.LogLikelihood(own.Frame, own.State), found.LogLikelihood(own.Frame, own.State), 1e-3));
        Assert.InRange(ToyData.Errors(plain, Quantize(bare, 16), _take, ToyData.FrontEnd).Max(), 0, 0.5);
    }

    [Fact]
    public void The_short_form_equals_the_sum_of_full_covariance_Gaussians()
    {
        (IDensityScorer scorer, Gaussian[][] states) = (Loaded(Trained), Trained.Mixtures.ToGaussians());
        foreach ((int frame, int state) in Cells().Where(own => own.State > 0 && own.Frame % 10 == 0))
        {
            WordFactors word = Trained.Words[Trained.WordOfState[state]];
            double expected = ToyData.LogSum(
                from own in states[state]
                from latent in word.Latents
                select Math.Log(own.Weight) + latent.LogWeight + ToyData.LogDensity(
                    _take.VectorOf(frame, Features.PaddedWidth),
                    CreateVector.DenseOfArray(own.Means).ToDouble() + latent.Mean * word.Loadings,
                    CreateMatrix.DenseOfDiagonalArray(own.Variances).ToDouble()
                        + word.Loadings.Transpose() * word.CovarianceOf(latent) * word.Loadings));

            Assert.Equal(expected, scorer.LogLikelihood(frame, state), 0.002);
        }
    }

    [Fact]
    public void The_integer_costs_are_within_half_a_nat() =>
        Assert.InRange(ToyData.Errors(Trained, Quantize(Trained, 16), _take, ToyData.FrontEnd).Max(), 0, 0.5);

    [Fact]
    public void EM_never_lowers_the_likelihood()
    {
        GfaDensities start = GfaTrainer.Start(Data, Trained.Mixtures, factorCount: 3);
        Latent Moved(double by) =>
            start.Words[0].Latents[0] with { LogWeight = -Math.Log(2), Mean = CreateVector.Dense(3, by) };
        start =
            start with { Words = Array.ConvertAll(start.Words, own => own with { Latents = [Moved(-1), Moved(1)] }) };

        ToyData.AssertEmAscends(start, Data, own => GfaEstimation.Reestimate(own, Data, realigns: false), rounds: 8);
    }

    [Fact]
    public void Synthetic_data_gives_back_its_total_covariance()
    {
        var random = new Random(1);
        Matrix<double> loadings = CreateMatrix.Dense(8, 2, (_, _) => 0.7 * random.Gaussian());
        Vector<double> deviations = CreateVector.Dense(8, i => 0.4 + 0.05 * i);
        TrainingData data = ToyData.Drawn(8, 9000, state =>
            loadings * CreateVector.Dense(2, _ => random.Gaussian())
                + deviations.Map(own => own * random.Gaussian() + state % 3));

        GfaDensities model = GfaTrainer.Train(data, new() { Gaussians = 1, Factors = 2, SharedGaussians = 1 });
        (WordFactors word, Gaussian own) = (model.Words[1], model.Mixtures.ToGaussians()[5][0]);
        Matrix<double> found = CreateMatrix.DenseOfDiagonalArray(own.Variances).ToDouble()
            + word.Loadings.Transpose() * word.CovarianceOf(word.Latents[0]) * word.Loadings;
        Matrix<double> expected =
            loadings.TransposeAndMultiply(loadings) + CreateMatrix.DenseOfDiagonalVector(deviations.PointwisePower(2));

        Assert.InRange((found - expected).FrobeniusNorm() / expected.FrobeniusNorm(), 0, 0.05);
    }

    private static IAcousticScorer Quantize(GfaDensities model, int bits) =>
        model.Quantize(Features, bits, new Rounder()).CreateScorer(ToyData.Math);

    private IEnumerable<(int Frame, int State)> Cells() =>
        from frame in Enumerable.Range(0, _take.FrameCount)
        from state in Enumerable.Range(0, Data.StateCount)
        select (frame, state);

    private IDensityScorer Loaded(IDensities model)
    {
        IDensityScorer scorer = model.CreateScorer(ToyData.FrontEnd);
        scorer.Load(_take);
        return scorer;
    }
}
