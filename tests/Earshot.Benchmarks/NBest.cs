using BenchmarkDotNet.Attributes;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Benchmarks;

/// <summary>The whole estimate of one frame, from one component of the prior to all 64.</summary>
public class NBest
{
    private readonly (short[] BandsQ8, short[] NoiseQ8, short[] DeviationQ8) _frame =
        Sample.Of(Sample.Trained).Relative();

    private readonly short[] _attenuationsQ8 = new short[Frames.BandStride];
    private MmseCompensator _compensator = null!;

    [Params(1, 2, 4, 8, 16, 32, 64)]
    public int N { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        FrontEnd features = Model.BuiltIn.FrontEnd;
        _compensator = new MmseCompensator(features.Prior, features.Math, features.GridCostQ7, N);
    }

    [Benchmark]
    public void Estimate() =>
        _compensator.Estimate(new NoisyFrame(_frame.BandsQ8, _frame.NoiseQ8, _frame.DeviationQ8), _attenuationsQ8);
}
