using BenchmarkDotNet.Attributes;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Nnet;

namespace Earshot.Benchmarks;

/// <summary>The kernels of the scorers, each beside its scalar twin.</summary>
public class ScoringKernels
{
    private const int FrameCount = 16;
    private const int StreamWidth = 13;
    private const int CodebookSize = 128;
    private const int Width = 128, Taps = 7;

    private static readonly GmmModel Acoustics = (GmmModel)Model.BuiltIn.Acoustics;
    private static readonly Batch Frames16 = new(FrameCount, Frames.CepstrumCount, Acoustics.Mixtures.Dimensions);

    private readonly short[] _features = new short[FrameCount * Acoustics.Mixtures.Dimensions];
    private readonly int[] _costsQ8 = new int[Acoustics.Mixtures.BaseCostsQ8.Length];
    private readonly short[] _stacks;

    // The time for a codebook does not depend on its values.
    private readonly short[] _baseCostsQ4 = new short[CodebookSize];
    private readonly short[] _shapes = new short[CodebookSize * StreamWidth];
    private readonly short[] _stream = new short[StreamWidth * Codebooks.Lanes];
    private readonly short[] _nearest = new short[Codebooks.Lanes];
    private readonly short[] _nearestCostsQ4 = new short[Codebooks.Lanes];

    // Nor does the time for a layer. These have the sizes of the English network's.
    private readonly Int8Linear _layer =
        new(new sbyte[2 * Width * Width], new(new short[2 * Width], new short[2 * Width], 1));
    private readonly SparseInputLinear _sparse =
        new(new sbyte[2 * Width * Width], new(new short[Width], new short[Width], 1));
    private readonly MemoryFilter _filter = new(new short[Taps * Width], Width);
    private readonly short[] _history = new short[Taps * Width];
    private readonly short[] _hidden = new short[2 * Width];

    /// <summary>About as many of them are zero as in speech.</summary>
    private readonly short[] _rectified = [.. Enumerable.Range(0, 2 * Width).Select(i => (short)(i % 4 / 3))];

    public ScoringKernels()
    {
        Sample sample = Sample.Of(Sample.Trained);
        _stacks = [.. sample.Decoding.Features.Cepstra.StacksFrom(sample.SpokenFrame, Acoustics.Context)];
        ProjectionVector();
    }

    private ReadOnlySpan<short> Point => _features.AsSpan(0, Acoustics.Mixtures.Dimensions);

    [Benchmark(Baseline = true, OperationsPerInvoke = FrameCount), BenchmarkCategory("projection of a frame")]
    public void ProjectionScalar() =>
        Acoustics.Projection.ApplyScalar(_stacks, _features, Frames16, -GmmSet.FeatureLimit);

    [Benchmark(OperationsPerInvoke = FrameCount), BenchmarkCategory("projection of a frame")]
    public void ProjectionVector() => Acoustics.Projection.Apply(_stacks, _features, Frames16);

    [Benchmark(Baseline = true), BenchmarkCategory("all Gaussians")]
    public void GaussiansScalar() => Acoustics.Mixtures.ScoreScalar(0, Point, _costsQ8);

    [Benchmark, BenchmarkCategory("all Gaussians")]
    public void GaussiansVector() => Acoustics.Mixtures.ScoreVector(0, Point, _costsQ8);

    [Benchmark(Baseline = true), BenchmarkCategory("a codebook's stream")]
    public void CodebookScalar() => Codebooks.FindScalar(_baseCostsQ4, _shapes, _stream, _nearest, _nearestCostsQ4);

    [Benchmark, BenchmarkCategory("a codebook's stream")]
    public void CodebookVector() => Codebooks.FindVector(_baseCostsQ4, _shapes, _stream, _nearest, _nearestCostsQ4);

    [Benchmark(Baseline = true), BenchmarkCategory("an 8-bit layer")]
    public void LayerScalar()
    {
        for (int row = 0; row < _hidden.Length; row++)
        {
            _hidden[row] = _layer.ApplyScalar(_history, row);
        }
    }

    [Benchmark, BenchmarkCategory("an 8-bit layer")]
    public void LayerVector() => _layer.Apply(_history, _hidden);

    [Benchmark(Baseline = true), BenchmarkCategory("the same after a ReLU")]
    public void SparseScalar() => _sparse.ApplyScalar(_rectified, _hidden.AsSpan(0, Width));

    [Benchmark, BenchmarkCategory("the same after a ReLU")]
    public void SparseVector() => _sparse.Apply(_rectified, _hidden);

    [Benchmark(Baseline = true), BenchmarkCategory("a memory filter")]
    public void FilterScalar() => _filter.FilterScalar(_history, _hidden);

    [Benchmark, BenchmarkCategory("a memory filter")]
    public void FilterVector() => _filter.FilterVector(_history, _hidden);
}
