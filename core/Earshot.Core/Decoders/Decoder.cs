using Earshot.Acoustics;
using Earshot.Features;
using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Search;
using Earshot.Tracking;

namespace Earshot.Decoders;

/// <summary>From an utterance's noisy bands to its likeliest words.</summary>
internal sealed class Decoder
{
    private readonly int _beamQ8;
    private readonly FeaturePipeline _pipeline;
    private readonly Func<Utterance, Cepstra, IStateScorer> _load;
    private readonly ViterbiSearch _search;
    private readonly SparseScorer _sparse = new();

    /// <exception cref="ArgumentException">The options compensate the means of a model that has no spectra.</exception>
    public Decoder(Model model, RecognizerOptions options)
    {
        FeatureModel features = model.Features;
        GaussianModel Trained() => model.Acoustics is GaussianModel { Spectra: not null } trained
            ? trained
            : throw new ArgumentException("This model's means cannot be compensated; use MMSE.", nameof(options));

        _beamQ8 = model.Search.BeamQ8;
        _search = new ViterbiSearch(model.Graph, Utterance.MaxFrames);
        bool asksSearch = options.Tracker.Kind == TrackerKind.ProximalSearch;
        _pipeline = features.CreatePipeline(options, asksSearch ? new SearchPosteriors(model, Trained()) : null);
        if (options.Compensation == CompensationMethod.Model)
        {
            var means = new LogAddScorer(Trained(), features.Frontend.Dct, features.Math);
            _load = new ModelCompensation(means, _pipeline).Load;
            return;
        }

        IUtteranceScorer scorer = model.Acoustics.CreateScorer(features.Math, model.Rejection.Critic.States);
        _load = (_, cepstra) =>
        {
            scorer.Load(cepstra);
            return scorer;
        };
    }

    /// <summary>Null if the utterance is too short for any word.</summary>
    public Decoding? Decode(Utterance utterance) => Decode(utterance, atAGlance: false);

    /// <summary>The same, with most frames unscored.</summary>
    public Decoding? Glance(Utterance utterance) => Decode(utterance, atAGlance: true);

    /// <summary>From the last <see cref="Glance"/> to what <see cref="Decode(Utterance)"/> would have given.</summary>
    public Decoding Refine(Decoding glance) => DecodeAgain(glance with { Scorer = _sparse.Exact }, []);

    /// <summary>Searches the last utterance once more, with a further cost for each word.</summary>
    public Decoding DecodeAgain(Decoding last, ReadOnlySpan<int> wordCostsQ8) =>
        last with { Best = _search.Decode(last.Scorer, _beamQ8, wordCostsQ8, last.Utterance.Focus) ?? last.Best };

    private Decoding? Decode(Utterance utterance, bool atAGlance)
    {
        Cepstra cepstra = _pipeline.Process(utterance);
        IStateScorer scorer = _load(utterance, cepstra);
        scorer = atAGlance ? _sparse.Over(scorer) : scorer;
        return _search.Decode(scorer, _beamQ8, frames: utterance.Focus) is Hypothesis best
            ? new Decoding(utterance, cepstra, scorer, _pipeline, best)
            : null;
    }
}
