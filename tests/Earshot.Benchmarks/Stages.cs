using BenchmarkDotNet.Attributes;
using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Noise.Estimators;

namespace Earshot.Benchmarks;

/// <summary>Each stage on the frames of one command: 1.6 s for the built-in model, 3.4 s for the compiled.</summary>
public class Stages
{
    private readonly short[] _bandsQ8 = new short[Frames.BandStride];
    private Sample _sample = null!;
    private LogMelAnalyzer _analyzer = null!;
    private NoiseTracker _tracker = null!;
    private Endpointer _endpointer = null!;
    private INoiseEstimator _estimator = null!;
    private FeaturePipeline _pipeline = null!;
    private IAcousticScorer _scorer = null!;
    private ViterbiDecoder _search = null!;

    [Params(Sample.Trained, Sample.Compiled)]
    public string Kind { get; set; } = "";

    private Utterance Utterance => _sample.Utterance;

    [GlobalSetup]
    public void Prepare()
    {
        _sample = Sample.Of(Kind);
        (Model model, FrontEnd features) = (_sample.Model, _sample.Model.FrontEnd);
        var compensator =
            new MmseCompensator(features.Prior, features.Math, features.GridCostQ7, features.Settings.NBest);
        _analyzer = new LogMelAnalyzer(features.Mfcc, features.Math);
        _tracker = new NoiseTracker(features.Math);
        _endpointer = new Endpointer(model.Search.Endpoint, _ => { });
        _estimator = features.CreateEstimator(new TrackerSettings(), posteriors: null);
        _pipeline = new FeaturePipeline(features, null, compensator);
        _scorer = model.CreateScorer();
        _search = new ViterbiDecoder(model.Graph);
    }

    [Benchmark]
    public void FrontEnd()
    {
        for (int frame = 0; frame < Utterance.FrameCount; frame++)
        {
            _analyzer.Analyze(_sample.Recording.AsSpan(frame * Frames.Hop, Framer.SpanLength), _bandsQ8);
        }
    }

    [Benchmark]
    public void NoiseTracking()
    {
        _tracker.Reset();
        for (int frame = 0; frame < Utterance.FrameCount; frame++)
        {
            _tracker.Update(Utterance[frame].BandsQ8);
        }
    }

    [Benchmark]
    public void Endpointer()
    {
        for (int frame = 0; frame < Utterance.FrameCount; frame++)
        {
            _endpointer.Add(Utterance[frame]);
        }

        _endpointer.Finish();
    }

    [Benchmark]
    public void NoiseEstimation() => _estimator.Estimate(Utterance, _bandsQ8);

    [Benchmark]
    public void Compensation() => _pipeline.Process(Utterance);

    [Benchmark]
    public long ScoringAndSearch()
    {
        _scorer.Load(_sample.Decoding.Features);
        return _search.Decode(_scorer, _sample.Model.Search.BeamQ8)!.CostQ8;
    }
}
