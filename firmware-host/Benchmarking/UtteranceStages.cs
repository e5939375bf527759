using Earshot.Acoustics;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// Times the stages that run when an utterance ends. A real <see cref="VerifyingDecoder"/> does the work, with a model whose
/// scorer and critic read the clock as they are called. A second judge repeats it, to find the scoring's part.
/// </summary>
internal sealed class UtteranceStages
{
    private readonly Utterance _copy = new();
    private readonly StageTimes _times;
    private readonly ScoringReplay _replay;
    private readonly VerifyingDecoder _timed;
    private readonly VerifyingDecoder _replaying;

    public UtteranceStages(Model model, StageTimes times)
    {
        IAcousticScorer Scorer() => model.Acoustics.CreateScorer(model.FrontEnd.Math, model.Confidence.Verifier.States);

        _times = times;
        _replay = new ScoringReplay(Scorer(), Scorer(), times);
        _replaying = CreateJudge(model, _replay, isAsking => _replay.IsRecording = !isAsking);
        _timed = CreateJudge(
            model, new TimedLoad(Scorer(), times), isAsking => times.Charge(isAsking ? Stage.Search : Stage.Verifier));
    }

    /// <summary>Null if the utterance is too short for any word.</summary>
    public Hypothesis? Hear(Utterance utterance)
    {
        // The tracker changes the noise in place.
        _copy.KeepLast(0);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            _copy.Add(utterance[frame], utterance.PositionOf(frame));
        }

        _times.Skip();
        DecodedUtterance? decoding = _timed.Decode(utterance);
        _times.Charge(Stage.Verifier);
        _replaying.Decode(_copy);
        _replay.Flush();
        return decoding?.Best;
    }

    /// <summary>Turns to a new stream.</summary>
    public void Reset()
    {
        _timed.Reset();
        _replaying.Reset();
    }

    private static VerifyingDecoder CreateJudge(Model model, IAcousticScorer scorer, Action<bool> onAsking)
    {
        ConfidenceModel own = model.Confidence;
        var watched = new ConfidenceModel(
            new WatchedCritic(own.Verifier, model, onAsking), own.RescoringWeightQ8, own.WeightsQ8, own.ThresholdQ15);
        var acoustics = new OneScorer(model.Acoustics.StateCount, scorer);
        return new VerifyingDecoder(model.With(acoustics: acoustics, confidence: watched), new RecognizerOptions());
    }

    private sealed class OneScorer(int stateCount, IAcousticScorer scorer) : IAcousticModel
    {
        public int StateCount => stateCount;

        public IAcousticScorer CreateScorer(LogMath math, int[]? laterStates) => scorer;
    }

    /// <summary>A scorer is loaded when compensation has ended.</summary>
    private sealed class TimedLoad(IAcousticScorer scorer, StageTimes times) : IAcousticScorer
    {
        public int FrameCount => scorer.FrameCount;

        public void Load(Cepstra cepstra)
        {
            times.Charge(Stage.Compensation);
            scorer.Load(cepstra);
            times.Charge(Stage.Scoring);
        }

        public int CostQ8(int frame, int state) => scorer.CostQ8(frame, state);
    }

    /// <summary>Tells when the critic starts to be asked, and when it has answered.</summary>
    private sealed class WatchedCritic(IVerifierModel own, Model model, Action<bool> onAsking) : IVerifierModel, IUtteranceVerifier
    {
        private readonly IUtteranceVerifier _verifier = own.CreateVerifier(model);

        public int[] States => own.States;

        public bool Suits(int wordCount, int stateCount) => own.Suits(wordCount, stateCount);

        public IUtteranceVerifier CreateVerifier(Model model) => this;

        public VerifierScore Score(DecodedUtterance decoding)
        {
            onAsking(true);
            VerifierScore score = _verifier.Score(decoding);
            onAsking(false);
            return score;
        }

        public ReadOnlySpan<int> RescoringPenaltiesQ8(Hypothesis best) => _verifier.RescoringPenaltiesQ8(best);
    }
}
