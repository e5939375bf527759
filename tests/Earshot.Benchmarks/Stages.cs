using BenchmarkDotNet.Attributes;
using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Rejection;
using Earshot.Search;
using Earshot.Tracking;

namespace Earshot.Benchmarks;

/// <summary>Each stage on the frames of one command: 1.6 s for the built-in model, 3.4 s for the compiled.</summary>
public class Stages
{
    private readonly short[] _bandsQ8 = new short[Frames.BandStride];
    private Sample _sample = null!;
    private LogMelAnalyzer _analyzer = null!;
    private NoiseFollower _follower = null!;
    private Endpointer _endpointer = null!;
    private INoiseEstimator _tracker = null!;
    private FeaturePipeline _pipeline = null!;
    private IUtteranceScorer _scorer = null!;
    private ViterbiSearch _search = null!;
    private ICritic _critic = null!;

    [Params(Sample.Trained, Sample.Compiled)]
    public string Kind { get; set; } = "";

    private Utterance Utterance => _sample.Utterance;

    [GlobalSetup]
    public void Prepare()
    {
        _sample = Sample.Of(Kind);
        (Model model, FeatureModel features) = (_sample.Model, _sample.Model.Features);
        var compensator =
            new MmseCompensator(features.Prior, features.Math, features.GridCostQ7, features.Settings.NBest);
        _analyzer = new LogMelAnalyzer(features.Frontend, features.Math);
        _follower = new NoiseFollower(features.Math);
        _endpointer = new Endpointer(model.Search.Pause, _ => { });
        _tracker = features.CreateEstimator(new TrackerSettings(), posteriors: null);
        _pipeline = new FeaturePipeline(features.Frontend, features.Math, features.Settings, null, compensator);
        _scorer = model.Acoustics.CreateScorer(features.Math, model.Rejection.Critic.States);
        _search = new ViterbiSearch(model.Graph, Utterance.MaxFrames);
        _critic = model.Rejection.Critic.CreateCritic(model);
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
    public void Follower()
    {
        _follower.Reset();
        for (int frame = 0; frame < Utterance.FrameCount; frame++)
        {
            _follower.Update(Utterance[frame].BandsQ8);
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
    public void Tracker() => _tracker.Estimate(Utterance, _bandsQ8);

    [Benchmark]
    public void Compensation() => _pipeline.Process(Utterance);

    [Benchmark]
    public int ScoringAndSearch()
    {
        _scorer.Load(_sample.Decoding.Cepstra);
        return _search.Decode(_scorer, _sample.Model.Search.BeamQ8)!.CostQ8;
    }

    /// <summary>A phone loop finds its states already scored, so this is its search alone.</summary>
    [Benchmark]
    public int Critic() => _critic.Ask(_sample.Decoding).OddsQ8;
}
