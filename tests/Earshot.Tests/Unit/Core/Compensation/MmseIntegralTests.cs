using Earshot.Compensation;
using Earshot.Features;
using Earshot.Tests.Reference;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.Compensation;

public class MmseIntegralTests
{
    private readonly MmseIntegral _integral = new(ModelTables.Math, ModelTables.GridCostQ7);
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(1, 0.07, 1.1)]
    [InlineData(2.5, 0.15, 3)]
    public void The_estimate_matches_the_exact_integral(double spread, double rmsDecibels, double worstDecibels)
    {
        var decibels = new Errors();
        short[] attenuationsQ8 = new short[Frames.BandStride];
        for (int trial = 0; trial < 800; trial++)
        {
            (BandGaussian speech, BandGaussian noise, short[] bandsQ8) = Draw(spread);
            _integral.IntegrateScalar(bandsQ8, speech, noise, attenuationsQ8);
            for (int band = 0; band < Frames.BandCount; band++)
            {
                decibels.Add(
                    Errors.DecibelsPerNat
                        * (attenuationsQ8[band] / 256.0 - Exact(bandsQ8, speech, noise, band).Attenuation));
            }
        }

        decibels.AssertWithin(rmsDecibels, worstDecibels);
    }

    [Fact]
    public void The_deviation_of_the_estimate_matches_the_exact_integral()
    {
        var decibels = new Errors();
        short[] variancesQ8 = new short[Frames.BandStride];
        for (int trial = 0; trial < 200; trial++)
        {
            (BandGaussian speech, BandGaussian noise, short[] bandsQ8) = Draw(1);
            _integral.IntegrateScalar(bandsQ8, speech, noise, new short[Frames.BandStride], variancesQ8);
            for (int band = 0; band < Frames.BandCount; band++)
            {
                double exact = Math.Sqrt(Exact(bandsQ8, speech, noise, band).Variance);
                decibels.Add(Errors.DecibelsPerNat * (Math.Sqrt(variancesQ8[band] / 256.0) - exact));
            }
        }

        decibels.AssertWithin(rms: 0.08, worst: 1);
    }

    [Fact]
    public void The_cost_of_a_frame_matches_the_exact_integral_up_to_a_constant()
    {
        double[] differences = [.. Enumerable.Range(0, 200).Select(_ =>
        {
            (BandGaussian speech, BandGaussian noise, short[] bandsQ8) = Draw(1);
            return _integral.IntegrateScalar(bandsQ8, speech, noise, new short[Frames.BandStride]) / 256.0
                - Enumerable.Range(0, Frames.BandCount).Sum(band => Exact(bandsQ8, speech, noise, band).Cost);
        })];

        var nats = new Errors();
        Array.ForEach(differences, difference => nats.Add(difference - differences.Average()));
        nats.AssertWithin(rms: 0.1, worst: 0.4);
    }

    [Fact]
    public void Vector_kernels_equal_their_scalar_twins_over_the_whole_range()
    {
        Stages.NeedVectors();
        const int Range = SpeechLevel.RangeQ8;
        for (int trial = 0; trial < 3000; trial++)
        {
            (BandGaussian speech, BandGaussian noise, short[] bandsQ8) = trial % 2 == 0
                ? Draw(2.5)
                : (
                    Gaussian(-Range, Range, 1, 2000),
                    Gaussian(-Range, Range, 1, 2000),
                    [.. _random.Shorts(25, -Range, Range), .. new short[7]]);
            BandGaussian[] components = [speech, noise, Gaussian(-Range, Range, 1, 2000)];
            int[] chosen = [.. Enumerable.Range(0, 1 + trial % 10).Select(_ => _random.Next(components.Length))];
            (int[] costsQ8, var vectorQ8) = (new int[chosen.Length], new BandMatrix(chosen.Length));
            _integral.Integrate(bandsQ8, components, chosen, noise, costsQ8, vectorQ8);
            foreach ((int rank, int k) in chosen.Index())
            {
                short[] scalarQ8 = new short[Frames.BandStride];
                Assert.Equal(_integral.IntegrateScalar(bandsQ8, components[k], noise, scalarQ8), costsQ8[rank]);
                Assert.Equal(scalarQ8, vectorQ8[rank]);
                Assert.True(scalarQ8.Min() >= 0);
            }

            components = [.. chosen.Concat(chosen).Select(k => components[k])];
            var table = new SelectionTable(components, _random.Shorts(components.Length, 0, 3000));
            int[] scalarCostsQ8 = new int[table.PaddedCount], vectorCostsQ8 = new int[table.PaddedCount];
            table.ScoreScalar(bandsQ8, noise, scalarCostsQ8);
            table.ScoreVector(bandsQ8, noise, vectorCostsQ8);
            Assert.Equal(scalarCostsQ8[..components.Length], vectorCostsQ8[..components.Length]);
        }
    }

    private static (double Cost, double Attenuation, double Variance) Exact(
        short[] bandsQ8, BandGaussian speech, BandGaussian noise, int band) =>
        ReferenceMmse.Integrate(bandsQ8[band] / 256.0, Normal.Of(speech, band), Normal.Of(noise, band));

    private BandGaussian Gaussian(int lowestMeanQ8, int highestMeanQ8, int lowestDeviationQ8, int highestDeviationQ8)
    {
        var gaussian = new BandGaussian();
        gaussian.Set(
            [.. _random.Shorts(25, lowestMeanQ8, highestMeanQ8), .. new short[7]],
            [.. _random.Shorts(25, lowestDeviationQ8, highestDeviationQ8), .. new short[7]],
            ModelTables.Math);
        return gaussian;
    }

    /// <summary>
    /// Speech and noise as models and the tracker have them, and their sum, <paramref name="spread"/> times as widely
    /// spread.
    /// </summary>
    private (BandGaussian Speech, BandGaussian Noise, short[] BandsQ8) Draw(double spread)
    {
        BandGaussian speech = Gaussian(-10 * 256, 0, 128, 512), noise = Gaussian(-10 * 256, 0, 72, 384);
        double Power(BandGaussian source, int band) =>
            Math.Exp((source.MeanQ8(band) + spread * source.DeviationQ8(band) * _random.Gaussian()) / 256);
        return (speech, noise, Signals.Make(Frames.BandStride, band => band >= Frames.BandCount
            ? 0
            : Math.Clamp(
                256 * Math.Log(Power(speech, band) + Power(noise, band)), -SpeechLevel.RangeQ8, SpeechLevel.RangeQ8)));
    }
}
