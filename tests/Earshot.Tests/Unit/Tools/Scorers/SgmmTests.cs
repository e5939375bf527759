using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Sgmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Tools.Scorers;

/// <summary>The model has no more classes than a frame chooses, so its scores are exact.</summary>
public sealed class SgmmTests
{
    private static readonly FeatureSet Features = new(new MfccBlock());
    private static readonly SgmmPriors NoPriors = new(0, 0, 0);
    private static readonly TrainingData Noisy =
        ToyData.Spoken(Features, CompensationMethod.Jud) with { KeepsAlignments = true };
    private static readonly FrontEnd Jud = Noisy.FrontEnd;
    private static readonly FrontEnd Plain = Jud with { UsualCompensation = CompensationMethod.None };

    private static readonly SgmmDensities Trained =
        SgmmTrainer.Train(Noisy with { FrontEnd = Plain }, new() { SharedGaussians = 5, Factors = 4 });

    [Fact]
    public void Without_noise_JUD_gives_the_plain_scores()
    {
        Observations take = WithoutNoise(Noisy.Utterances[0]);
        SgmmModel model = Quantize(16);

        Assert.InRange(ToyData.Errors(Trained, model.CreateJudScorer(Jud), take, Plain).Max(), 0, 0.25);
        Assert.InRange(ToyData.Errors(Trained, model.CreateScorer(ToyData.Math), take, Jud).Max(), 0, 0.25);
        Assert.InRange(ToyData.Errors(Trained, model.CreateJudScorer(Jud), Noisy.Utterances[0], Plain).Max(), 3, 500);
    }

    [Fact]
    public void Without_noise_adaptive_training_is_plain_EM()
    {
        TrainingData clean = Noisy with { Utterances = Array.ConvertAll(Noisy.Utterances, WithoutNoise) };
        SgmmDensities Step(FrontEnd frontEnd) =>
            SgmmTrainer.Reestimate(
                Trained, clean with { FrontEnd = frontEnd }, realigns: false, new(1, 1, 1), movesUbm: true);

        Assert.All(Step(Jud).Classes.Zip(Step(Plain).Classes), own =>
        {
            Assert.InRange((own.First.Projection - own.Second.Projection).FrobeniusNorm(), 0, 0.01);
            Assert.InRange((own.First.Covariance - own.Second.Covariance).FrobeniusNorm(), 0, 0.01);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_scores_equal_those_of_the_expanded_mixture(bool hasJud)
    {
        Observations take = Noisy.Utterances[15];
        var noise = new NoiseModel(take.Frames, Jud.Mfcc.Dct, Trained.PhaseFactor);
        IDensityScorer scorer = Trained.CreateScorer(hasJud ? Jud : Plain);
        scorer.Load(take);
        double LogDensity(int frame, SharedClass own, Vector<double> vector)
        {
            (Vector<double> y, Vector<double> mean) = (take.VectorOf(frame, Features.Width), own.Projection * vector);
            return hasJud && noise.At(own.Mean) is var (h, g, phi)
                ? ToyData.LogDensity(y, h * mean + g, h * own.Covariance * h.Transpose() + phi)
                : ToyData.LogDensity(y, mean, own.Covariance);
        }

        for (int frame = 0, state = 0; frame < take.FrameCount; frame += 7, state = (state + 1) % Noisy.StateCount)
        {
            double expected = ToyData.LogSum(
                from substate in Trained.States[state]
                let total = ToyData.LogSum(Trained.Classes.Select(own => own.WeightProjection * substate.Vector))
                from own in Trained.Classes
                select substate.LogWeight + own.WeightProjection * substate.Vector - total
                    + LogDensity(frame, own, substate.Vector));

            Assert.Equal(expected, scorer.LogLikelihood(frame, state), 0.02);
        }
    }

    [Fact]
    public void A_transform_is_the_mismatch_functions_tangent_at_the_mean()
    {
        var noise = new NoiseModel(Noisy.Utterances[15].Frames, Jud.Mfcc.Dct, Trained.PhaseFactor);
        Vector<double> Exact(Vector<double> clean) =>
            (noise.At(clean).Jacobian * clean + noise.At(clean).Bias).SubVector(0, 13);
        Vector<double> mean = Trained.Classes[0].Mean, step = CreateVector.Dense(39, i => 1e-5 * Math.Sin(i));

        Vector<double> expected = (noise.At(mean).Jacobian * step).SubVector(0, 13);
        Assert.InRange((Exact(mean + step) - Exact(mean) - expected).L2Norm(), 0, 0.001 * expected.L2Norm());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_fixed_transforms_the_likelihood_never_falls(bool hasJud)
    {
        TrainingData data = Noisy with { FrontEnd = hasJud ? Jud : Plain };

        ToyData.AssertEmAscends(
            Trained, data, own => SgmmTrainer.Reestimate(own, data, realigns: false, NoPriors, movesUbm: false));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(15)]
    [InlineData(5)]
    [InlineData(-5)]
    public void The_integer_costs_stay_within_half_a_nat_of_double_precision(int snr)
    {
        Observations take = ToyData.Observe(1, snr, Features, Jud);

        Assert.InRange(ToyData.Errors(Trained, Quantize(16).CreateJudScorer(Jud), take, Jud).Max(), 0, 0.5);
    }

    [Fact]
    public void New_words_in_a_shared_subspace_learn_only_their_vectors()
    {
        SgmmDensities model = SgmmTrainer.Train(Noisy, new() { Shared = Trained, Gaussians = 1 });

        Assert.Equal(Trained.Classes, model.Classes);
        Assert.All(
            model.States[1..], own => Assert.InRange(Assert.Single(own).Vector.SubVector(1, 4).L2Norm(), 0.1, 10));
    }

    private static SgmmModel Quantize(int bits) => (SgmmModel)Trained.Quantize(Features, bits, new Rounder());

    private static Observations WithoutNoise(Observations take)
    {
        FeatureFrames frames = take.Frames.Clone();
        for (int frame = 0; frame < frames.FramesReady; frame++)
        {
            frames[frame].NoiseMeanQ8.Fill(-100 * Fixed.OneQ8);
        }

        return take with { Frames = frames };
    }
}
