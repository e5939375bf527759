using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Noise.Estimators;

namespace Earshot.Decoding;

/// <summary>The path from an utterance's noisy bands to its best words: features, scores and the search.</summary>
internal sealed class UtteranceDecoder
{
    /// <summary>
    /// The arcs of one search, over all its frames. It bounds the burst of work after long talk, whatever the grammar,
    /// and leaves a command of 3 s 10,000 in each frame.
    /// </summary>
    private const int ArcBudget = 3_000_000;

    private readonly int _beamQ8;
    private readonly int _factor;
    private readonly IFeaturePipeline _pipeline;
    private readonly IAcousticScorer _scorer;
    private readonly ViterbiDecoder _search;

    /// <summary>Null if the acoustic model subsamples already.</summary>
    private readonly SubsampledScorer? _subsampled;

    /// <param name="scorer">Null takes the model's own.</param>
    public UtteranceDecoder(Model model, RecognizerOptions options, IAcousticScorer? scorer = null)
    {
        bool asksSearch = !model.Acoustics.IsNoiseAware && options.Tracker.Kind == TrackerKind.ProximalSearch;
        (_beamQ8, _factor) = (model.Search.BeamQ8, model.Acoustics.SubsamplingFactor);
        _search = new ViterbiDecoder(model.Graph, new(LatticeBeamQ8: options.Alternatives > 0 ? _beamQ8 : 0));
        Readings = options.Alternatives > 0 ? new NBestList() : null;
        _pipeline = model.FrontEnd.CreatePipeline(options, asksSearch ? new SearchPosteriors(model) : null);
        _scorer = scorer ?? model.CreateScorer(options.Compensation);
        _subsampled = _factor == 1 ? new SubsampledScorer(_scorer) : null;
    }

    /// <summary>Those of the last search, if the options ask for alternatives.</summary>
    public NBestList? Readings { get; }

    /// <summary>If not, <see cref="DecodeSubsampled"/> is <see cref="Decode(Utterance)"/>.</summary>
    public bool CanSubsample => _subsampled is not null;

    /// <summary>Null if the utterance is too short for any word.</summary>
    public DecodedUtterance? Decode(Utterance utterance) => Decode(utterance, _scorer);

    /// <summary>The same, as a subsampled first pass.</summary>
    public DecodedUtterance? DecodeSubsampled(Utterance utterance) => Decode(utterance, _subsampled ?? _scorer);

    /// <summary>The second pass after <see cref="DecodeSubsampled"/>, with every frame scored.</summary>
    public DecodedUtterance Refine(DecodedUtterance firstPass) => Rescore(firstPass with { Scorer = _scorer }, []);

    /// <summary>Searches the last utterance once more, with a further cost for each word.</summary>
    public DecodedUtterance Rescore(DecodedUtterance last, ReadOnlySpan<int> wordCostsQ8) =>
        last with { Best = Search(last.Scorer, last.Utterance, wordCostsQ8) ?? last.Best };

    private DecodedUtterance? Decode(Utterance utterance, IAcousticScorer scorer)
    {
        FeatureFrames features = _pipeline.Process(utterance);
        scorer.Load(features);
        return Search(scorer, utterance, []) is Hypothesis best
            ? new DecodedUtterance(utterance, features, scorer, best)
            : null;
    }

    private Hypothesis? Search(IStateScorer scorer, Utterance utterance, ReadOnlySpan<int> wordCostsQ8)
    {
        (int first, int count) = utterance.SpeechRegion.GetOffsetAndLength(utterance.FrameCount);
        Range region = (first / _factor)..((first + count + _factor - 1) / _factor);
        _search.Paths.MaxActiveArcs = ArcBudget / Math.Max(count / _factor, 1);
        Hypothesis? best = _search.Decode(scorer, _beamQ8, wordCostsQ8, region);
        if (best is not null && Readings is not null)
        {
            _search.FillReadings(Readings);
        }

        return best?.Upsample(_factor, utterance.FrameCount);
    }
}
