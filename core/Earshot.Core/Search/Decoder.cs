using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Frontend;
using Earshot.Noise;

namespace Earshot.Search;

/// <summary>An utterance and what was made of it. It is valid until the next one is decoded.</summary>
internal readonly record struct Decoding(
    Utterance Utterance, Cepstra Cepstra, IStateScorer Scorer, int LevelQ8, Hypothesis Best);

/// <summary>From an utterance's noisy bands to its likeliest words.</summary>
internal sealed class Decoder(Model model, RecognizerOptions options)
{
    private readonly FeaturePipeline _pipeline = model.Features.CreatePipeline(options);
    private readonly IUtteranceScorer _scorer = model.Acoustics.CreateScorer(model.Features.Math);
    private readonly ViterbiSearch _search = new(model.Graph, Utterance.MaxFrames);

    /// <summary>Null if the utterance is too short for any word.</summary>
    public Decoding? Decode(Utterance utterance)
    {
        Cepstra cepstra = _pipeline.Process(utterance);
        _scorer.Load(cepstra);
        return _search.Decode(_scorer, model.Search.BeamQ8) is Hypothesis best
            ? new Decoding(utterance, cepstra, _scorer, _pipeline.LevelQ8, best)
            : null;
    }

    /// <summary>Searches the last utterance once more, with a further cost for each word.</summary>
    public Decoding DecodeAgain(Decoding last, ReadOnlySpan<int> wordCostsQ8) =>
        last with { Best = _search.Decode(_scorer, model.Search.BeamQ8, wordCostsQ8) ?? last.Best };
}
