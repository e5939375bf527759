using BenchmarkDotNet.Attributes;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Benchmarks;

/// <summary>The front end's kernels on one frame, each beside its scalar twin.</summary>
public class FrontendKernels
{
    private readonly MfccTables _tables = Model.BuiltIn.FrontEnd.Mfcc;
    private readonly LogMath _math = Model.BuiltIn.FrontEnd.Math;
    private readonly short[] _frame = Sample.Of(Sample.Trained).Recording[22000..][..Framer.SpanLength];
    private readonly int[] _wide = new int[Frames.Length];
    private readonly short[] _windowed = new short[RealFft.ArrayLength];
    private readonly short[] _points = new short[RealFft.ArrayLength];
    private readonly short[] _spectrum = new short[RealFft.ArrayLength];
    private readonly int[] _powers = new int[Frames.BandStride];

    [GlobalSetup]
    public void Prepare()
    {
        WindowVector();
        FftVector();
    }

    [Benchmark(Baseline = true), BenchmarkCategory("window")]
    public void WindowScalar() => _tables.Window.ApplyScalar(_frame, 0, _math, _wide, _windowed);

    [Benchmark, BenchmarkCategory("window")]
    public void WindowVector() => _tables.Window.ApplyVector(_frame, 0, _math, _wide, _windowed);

    [Benchmark(Baseline = true), BenchmarkCategory("FFT")]
    public void FftScalar() => _tables.Fft.TransformScalar(FreshPoints(), _spectrum);

    [Benchmark, BenchmarkCategory("FFT")]
    public void FftVector() => _tables.Fft.TransformVector(FreshPoints(), _spectrum);

    [Benchmark(Baseline = true), BenchmarkCategory("mel")]
    public void MelScalar() => _tables.Mel.PowersScalar(_spectrum, _powers);

    [Benchmark, BenchmarkCategory("mel")]
    public void MelVector() => _tables.Mel.PowersVector(_spectrum, _powers);

    /// <summary>The transform overwrites its input.</summary>
    private short[] FreshPoints()
    {
        _windowed.CopyTo(_points, 0);
        return _points;
    }
}
