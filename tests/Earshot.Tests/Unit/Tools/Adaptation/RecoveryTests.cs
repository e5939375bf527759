using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Gmm;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;
using static Earshot.Tests.Unit.Tools.Adaptation.ToyPlace;

namespace Earshot.Tests.Unit.Tools.Adaptation;

/// <summary>Each method finds a known distortion in synthetic features.</summary>
public sealed class RecoveryTests
{
    private readonly Random _random = new(3);
    private readonly Vector<double> _shift;
    private readonly Matrix<double> _matrix;

    public RecoveryTests()
    {
        _shift = RandomVector(0.5 * Deviation, _random);
        _matrix = Matrix<double>.Build.Dense(Width, Width, (i, j) => (i == j ? 0.9 : 0) + 0.06 * _random.Gaussian());
    }

    [Fact]
    public void Fmllr_undoes_an_affine_transform_of_the_features()
    {
        BatchSampler sampler = Draw((mean, deviation) => _matrix * (mean + deviation) + _shift);
        AffineMap found =
            ((GmmModel)Fmllr.Adapt(ToyPlace.Model, sampler, Likelihood, new NoProgress()).Acoustics).Projection;

        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(Width);
        Assert.InRange((_matrix - identity).Enumerate().Max(Math.Abs), 0.15, 1);
        Assert.InRange((MatrixOf(found) * _matrix - identity).Enumerate().Max(Math.Abs), 0, 0.02);
        Assert.InRange((MatrixOf(found) * _shift + VectorOf(found.Biases)).InfinityNorm(), 0, 0.05 * Deviation);
    }

    [Fact]
    public void Mllr_finds_an_affine_transform_of_the_means()
    {
        BatchSampler sampler = Draw((mean, deviation) => _matrix * mean + _shift + deviation);
        Model adapted = Mllr.Adapt(ToyPlace.Model, sampler, Likelihood, new NoProgress());

        Assert.InRange(Distance(MeansOf(ToyPlace.Model), mean => _matrix * mean + _shift), 0.5, 2);
        Assert.InRange(Distance(MeansOf(adapted), mean => _matrix * mean + _shift), 0, 0.04);
    }

    [Fact]
    public void Map_finds_a_move_of_each_mean_that_no_transform_gives()
    {
        static Vector<double> Moved(Vector<double> mean) =>
            mean.Map(value => value + 0.2 * Deviation * Math.Sin(value));
        Model adapted = MapMeans.Adapt(
            ToyPlace.Model, Draw((mean, deviation) => Moved(mean) + deviation), Likelihood, new NoProgress());

        Assert.InRange(Distance(MeansOf(ToyPlace.Model), Moved), 0.13, 0.15);
        Assert.InRange(Distance(MeansOf(adapted), Moved), 0, 0.07);
    }

    [Fact]
    public void Klfa_undoes_a_shift_of_the_bands()
    {
        Vector<double> shift = 0.3 * _shift;
        BatchSampler sampler = Draw((mean, deviation) => mean + deviation + shift);
        static CepstrumGradient CreateGradient()
        {
            var mmi = new MmiAccumulator(ToyPlace.Model, AdaptableGaussians.Of(ToyPlace.Model), Likelihood);
            return (frames, example) => mmi.CepstrumGradient(frames, example.Numerator);
        }

        Model adapted = Klfa.Adapt(ToyPlace.Model, sampler, CreateGradient, new NoProgress());

        Vector<double>[] corrections =
        [
            .. from example in sampler.Examples.Take(40)
               let before = example.ToFeatures(ToyPlace.Model.FrontEnd).Cepstra
               let after = example.ToFeatures(adapted.FrontEnd).Cepstra
               from frame in Enumerable.Range(0, before.FrameCount)
               select VectorOf(after[frame].ToArray()) - VectorOf(before[frame].ToArray()),
        ];
        Vector<double> usual = corrections.Aggregate((sum, own) => sum + own) / corrections.Length;
        Assert.InRange((usual + shift).L2Norm() / shift.L2Norm(), 0, 0.1);
    }

    [Fact]
    public void Ratz_finds_one_shift_for_loud_frames_and_another_for_soft_ones()
    {
        short[] Padded(Func<int, double> bandQ8) =>
            Signals.Make(Frames.BandStride, band => band < Frames.BandCount ? bandQ8(band) : 0);
        (short[] FarQ8, short[] CloseQ8)[] frames =
        [
            .. from i in Enumerable.Range(0, 20_000)
               let close = Padded(_ => (i < 10_000 ? -500 : -2500) + 200 * _random.Gaussian())
               select (Padded(band => close[band] + (i < 10_000 ? 10 * band - 100 : 300)), close),
        ];
        BandCorrections corrections = Ratz.Fit(frames, new NoProgress());

        Assert.All(frames[9_900..10_100], frame =>
        {
            corrections.Apply(frame.FarQ8, ModelTables.Math);
            Assert.InRange((VectorOf(frame.FarQ8) - VectorOf(frame.CloseQ8)).InfinityNorm(), 0, 20);
        });
    }

    [Fact]
    public void The_equaliser_finds_the_colour_of_frames_from_the_prior()
    {
        Mixtures prior = Dequantizer.Restore(Model.BuiltIn.FrontEnd.Prior);
        static float Colour(int band) => band < Frames.BandCount ? MathF.Sin(band / 2f) : 0;
        float[][] frames =
        [
            .. from gaussian in prior.ToGaussians()[0]
               from _ in Enumerable.Range(0, (int)(8000 * gaussian.Weight))
               select gaussian.Means
                   .Zip(gaussian.Variances, (mean, variance) => mean + Math.Sqrt(variance) * _random.Gaussian())
                   .Select((value, band) => (float)value + Colour(band))
                   .ToArray(),
        ];

        Assert.All(Equalizer.FindColour(frames, prior).Index(), own => Assert.Equal(Colour(own.Index), own.Item, 0.08));
    }

    /// <summary>From where the means should be: the root of the mean square, in deviations.</summary>
    private static double Distance(Vector<double>[] means, Func<Vector<double>, Vector<double>> moved) =>
        Math.Sqrt(means.Zip(MeansOf(ToyPlace.Model), (own, start) => (own - moved(start)).PointwisePower(2).Average())
            .Average()) / Deviation;
}
