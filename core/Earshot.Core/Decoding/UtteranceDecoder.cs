using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Noise.Estimators;

namespace Earshot.Decoding;

/// <summary>From an utterance's noisy bands to its likeliest words.</summary>
internal sealed class UtteranceDecoder
{
    private readonly int _beamQ8;
    private readonly FeaturePipeline _pipeline;
    private readonly Func<Utterance, Cepstra, IStateScorer> _load;
    private readonly ViterbiDecoder _search;
    private readonly SubsampledScorer _sparse = new();

    /// <exception cref="ArgumentException">The options compensate the means of a model that has no spectra.</exception>
    public UtteranceDecoder(Model model, RecognizerOptions options)
    {
        FrontEnd features = model.FrontEnd;
        GmmModel Trained() => model.Acoustics is GmmModel { Spectra: not null } trained
            ? trained
            : throw new ArgumentException("This model's means cannot be compensated; use MMSE.", nameof(options));

        _beamQ8 = model.Search.BeamQ8;
        _search = new ViterbiDecoder(model.Graph, Utterance.MaxFrames);
        bool asksSearch = options.Tracker.Kind == TrackerKind.ProximalSearch;
        _pipeline = features.CreatePipeline(options, asksSearch ? new SearchPosteriors(model, Trained()) : null);
        if (options.Compensation == CompensationMethod.Model)
        {
            var means = new LogAddScorer(Trained(), features.Mfcc.Dct, features.Math);
            _load = new ModelCompensation(means, _pipeline).Load;
            return;
        }

        IAcousticScorer scorer = model.Acoustics.CreateScorer(features.Math, model.Confidence.Verifier.States);
        _load = (_, cepstra) =>
        {
            scorer.Load(cepstra);
            return scorer;
        };
    }

    /// <summary>Null if the utterance is too short for any word.</summary>
    public DecodedUtterance? Decode(Utterance utterance) => Decode(utterance, atAGlance: false);

    /// <summary>The same, with most frames unscored.</summary>
    public DecodedUtterance? DecodeSubsampled(Utterance utterance) => Decode(utterance, atAGlance: true);

    /// <summary>From the last <see cref="DecodeSubsampled"/> to what <see cref="Decode(Utterance)"/> would have given.</summary>
    public DecodedUtterance Refine(DecodedUtterance glance) => Rescore(glance with { Scorer = _sparse.Exact }, []);

    /// <summary>Searches the last utterance once more, with a further cost for each word.</summary>
    public DecodedUtterance Rescore(DecodedUtterance last, ReadOnlySpan<int> wordCostsQ8) =>
        last with { Best = _search.Decode(last.Scorer, _beamQ8, wordCostsQ8, last.Utterance.SpeechRegion) ?? last.Best };

    private DecodedUtterance? Decode(Utterance utterance, bool atAGlance)
    {
        Cepstra cepstra = _pipeline.Process(utterance);
        IStateScorer scorer = _load(utterance, cepstra);
        scorer = atAGlance ? _sparse.Over(scorer) : scorer;
        return _search.Decode(scorer, _beamQ8, frames: utterance.SpeechRegion) is Hypothesis best
            ? new DecodedUtterance(utterance, cepstra, scorer, _pipeline, best)
            : null;
    }
}
