using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Rejection;
using Earshot.Search;

namespace Earshot.Host.Benchmarking;

/// <summary>Times the stages that run when an utterance ends, by taking the steps of <see cref="Judge"/>.</summary>
internal sealed class UtteranceStages(Model model, StageTimes times)
{
    private readonly FeaturePipeline _pipeline = model.Features.CreatePipeline(new RecognizerOptions());
    private readonly IUtteranceScorer _scorer = CreateScorer(model);
    private readonly ScoringReplay _replay = new(CreateScorer(model), CreateScorer(model), times);
    private readonly ViterbiSearch _search = new(model.Graph, Utterance.MaxFrames);
    private readonly ICritic _critic = model.Rejection.Critic.CreateCritic(model);
    private readonly CueMeter _cues = new(model.Features.Math, model.Search.AcousticScaleQ15);

    /// <summary>Null if the utterance is too short for any word.</summary>
    public Hypothesis? Hear(Utterance utterance)
    {
        times.Skip();
        Cepstra cepstra = _pipeline.Process(utterance);
        times.Charge(Stage.Compensation);
        _scorer.Load(cepstra);
        times.Charge(Stage.Scoring);
        _replay.Load(cepstra);
        if (Search([]) is not Hypothesis best)
        {
            return null;
        }

        var decoding = new Decoding(utterance, cepstra, _scorer, _pipeline, best);
        Opinion opinion = _critic.Ask(decoding);
        ReadOnlySpan<int> objectionsQ8 = _critic.ObjectionsQ8(best);
        if (!objectionsQ8.IsEmpty)
        {
            times.Charge(Stage.Critic);
            decoding = decoding with { Best = Search(objectionsQ8) ?? best };
            opinion = _critic.Ask(decoding);
        }

        _cues.Measure(decoding, opinion, wasDisputed: !objectionsQ8.IsEmpty);
        times.Charge(Stage.Critic);
        return decoding.Best;
    }

    /// <summary>Turns to a new stream.</summary>
    public void Reset() => _cues.Reset();

    private static IUtteranceScorer CreateScorer(Model model) =>
        model.Acoustics.CreateScorer(model.Features.Math, model.Rejection.Critic.States);

    /// <summary>The first search is timed with its scoring, and the second finds the scoring's part.</summary>
    private Hypothesis? Search(ReadOnlySpan<int> wordCostsQ8)
    {
        times.Skip();
        Hypothesis? best = _search.Decode(_scorer, model.Search.BeamQ8, wordCostsQ8);
        times.Charge(Stage.Search);
        _search.Decode(_replay, model.Search.BeamQ8, wordCostsQ8);
        _replay.Flush();
        return best;
    }
}
