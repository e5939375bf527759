using Earshot.Compensation;
using Earshot.Features;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public sealed class GaussianNetworkTests
{
    private const int Bands = Frames.BandCount;

    private readonly Random _random = new(1);
    private readonly BandCorrections _start;
    private readonly float[] _moves;
    private readonly float[] _bands;

    public GaussianNetworkTests()
    {
        IEnumerable<double> Draw(double mean, double deviation) =>
            Enumerable.Range(0, 8 * Frames.BandStride).Select(i =>
                i % Frames.BandStride < Bands ? mean + deviation * _random.Gaussian() : 0);
        _start =
            new CorrectionMixture(new double[8], Draw(-6, 1), Draw(0.3, 0.03)).With((_, _) => 150 * _random.Gaussian());
        _moves =
        [
            .. Enumerable.Range(0, GaussianNetwork.ParameterCountOf(_start)).Select(_ =>
                (float)(0.1 * _random.Gaussian())),
        ];
        _moves[^1] = -0.8f;
        _bands = [.. Draw(-6, 1).Take(Frames.BandStride).Select(own => MathF.Round((float)own * 256) / 256)];
    }

    [Fact]
    public void The_gradient_of_the_likelihood_and_the_Jacobian_matches_finite_differences()
    {
        float[] weights = [.. Enumerable.Range(0, Bands).Select(_ => (float)_random.Gaussian())];
        float[] gradient = new float[_moves.Length];
        double Objective(int parameter, float step)
        {
            (float[] moves, double[] mapped) = ([.. _moves], new double[Bands]);
            moves[parameter] += step;
            return new GaussianNetwork(_start, moves).Forward(_bands, mapped)
                + mapped.Zip(weights, (y, weight) => y * weight).Sum();
        }

        new GaussianNetwork(_start, _moves).Backward(_bands, weights, gradient);
        Assert.All(
            Enumerable.Range(0, _moves.Length),
            i => Assert.Equal((Objective(i, 0.002f) - Objective(i, -0.002f)) / 0.004, gradient[i], 0.002));
    }

    [Fact]
    public void The_Jacobian_is_the_product_of_each_bands_own_derivative()
    {
        var network = new GaussianNetwork(_start, _moves);
        double Mapped(int band, float step)
        {
            (float[] bands, double[] mapped) = ([.. _bands], new double[Bands]);
            bands[band] += step;
            network.Forward(bands, mapped);
            return mapped[band];
        }

        double SlopeOf(int band) => (Mapped(band, 1f / 64) - Mapped(band, -1f / 64)) * 32;
        double expected = Enumerable.Range(0, Bands).Sum(band => Math.Log(SlopeOf(band)));

        Assert.Equal(expected, network.Forward(_bands, new double[Bands]), 0.001);
    }

    [Fact]
    public void The_device_maps_the_bands_as_the_network_does_and_a_scale_raises_the_files_version()
    {
        (var network, double[] expected) = (new GaussianNetwork(_start, _moves), new double[Bands]);
        byte[] file =
            ModelFile.Write(Model.BuiltIn.With(Model.BuiltIn.FrontEnd with { Corrections = network.Quantize() }));
        short[] bandsQ8 = Array.ConvertAll(_bands, own => (short)(own * 256));
        network.Forward(_bands, expected);
        Model.Load(new MemoryStream(file)).FrontEnd.Corrections!.Apply(bandsQ8, ModelTables.Math);

        Assert.All(expected.Zip(bandsQ8), own => Assert.Equal(own.First, own.Second / 256.0, 0.03));
        Assert.Equal(2, file[FileKind.MagicLength]);
    }
}
