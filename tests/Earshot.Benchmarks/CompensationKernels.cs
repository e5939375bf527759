using BenchmarkDotNet.Attributes;
using Earshot.Compensation;
using Earshot.Features;

namespace Earshot.Benchmarks;

/// <summary>The choice of components and the integral over four, on one frame, each beside its scalar twin.</summary>
public class CompensationKernels
{
    private static readonly FrontEnd Features = Model.BuiltIn.FrontEnd;

    private readonly MmseIntegral _integral = new(Features.Math, Features.GridCostQ7);
    private readonly BandGaussian _noise = new();
    private readonly int[] _costsQ8 = new int[Features.Prior.Selection.PaddedCount];
    private readonly BandMatrix _attenuationsQ8 = new(Features.Settings.NBest);
    private readonly short[] _bandsQ8;
    private readonly int[] _chosen;

    public CompensationKernels()
    {
        (_bandsQ8, short[] noiseQ8, short[] deviationQ8) = Sample.Of(Sample.Trained).Relative();
        _noise.Set(noiseQ8, deviationQ8, Features.Math);
        _chosen = [.. new ComponentSelector(Features.Prior, Features.Settings.NBest).Select(_bandsQ8, _noise)];
    }

    [Benchmark(Baseline = true), BenchmarkCategory("choice")]
    public void ChoiceScalar() => Features.Prior.Selection.ScoreScalar(_bandsQ8, _noise, _costsQ8);

    [Benchmark, BenchmarkCategory("choice")]
    public void ChoiceVector() => Features.Prior.Selection.ScoreVector(_bandsQ8, _noise, _costsQ8);

    [Benchmark(Baseline = true), BenchmarkCategory("integral")]
    public void IntegralScalar()
    {
        foreach (int component in _chosen)
        {
            _integral.IntegrateScalar(_bandsQ8, Features.Prior.Components[component], _noise, _attenuationsQ8[0]);
        }
    }

    [Benchmark, BenchmarkCategory("integral")]
    public void IntegralVector() =>
        _integral.Integrate(_bandsQ8, Features.Prior.Components, _chosen, _noise, _costsQ8, _attenuationsQ8);
}
