using Earshot.Acoustics;
using Earshot.Arithmetic;
using Earshot.Decoders;
using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Rejection;
using Earshot.Search;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// Times the stages that run when an utterance ends. A real <see cref="Judge"/> does the work, with a model whose
/// scorer and critic read the clock as they are called. A second judge repeats it, to find the scoring's part.
/// </summary>
internal sealed class UtteranceStages
{
    private readonly Utterance _copy = new();
    private readonly StageTimes _times;
    private readonly ScoringReplay _replay;
    private readonly Judge _timed;
    private readonly Judge _replaying;

    public UtteranceStages(Model model, StageTimes times)
    {
        IUtteranceScorer Scorer() => model.Acoustics.CreateScorer(model.Features.Math, model.Rejection.Critic.States);

        _times = times;
        _replay = new ScoringReplay(Scorer(), Scorer(), times);
        _replaying = CreateJudge(model, _replay, isAsking => _replay.IsRecording = !isAsking);
        _timed = CreateJudge(
            model, new TimedLoad(Scorer(), times), isAsking => times.Charge(isAsking ? Stage.Search : Stage.Critic));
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
        Decoding? decoding = _timed.Hear(utterance);
        _times.Charge(Stage.Critic);
        _replaying.Hear(_copy);
        _replay.Flush();
        return decoding?.Best;
    }

    /// <summary>Turns to a new stream.</summary>
    public void Reset()
    {
        _timed.Reset();
        _replaying.Reset();
    }

    private static Judge CreateJudge(Model model, IUtteranceScorer scorer, Action<bool> onAsking)
    {
        RejectionModel own = model.Rejection;
        var watched = new RejectionModel(
            new WatchedCritic(own.Critic, model, onAsking), own.VoteQ8, own.WeightsQ8, own.ThresholdQ15);
        var acoustics = new OneScorer(model.Acoustics.StateCount, scorer);
        return new Judge(model.With(acoustics: acoustics, rejection: watched), new RecognizerOptions());
    }

    private sealed class OneScorer(int stateCount, IUtteranceScorer scorer) : IAcousticModel
    {
        public int StateCount => stateCount;

        public IUtteranceScorer CreateScorer(LogMath math, int[]? laterStates) => scorer;
    }

    /// <summary>A scorer is loaded when compensation has ended.</summary>
    private sealed class TimedLoad(IUtteranceScorer scorer, StageTimes times) : IUtteranceScorer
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
    private sealed class WatchedCritic(ICriticModel own, Model model, Action<bool> onAsking) : ICriticModel, ICritic
    {
        private readonly ICritic _critic = own.CreateCritic(model);

        public int[] States => own.States;

        public bool Suits(int wordCount, int stateCount) => own.Suits(wordCount, stateCount);

        public ICritic CreateCritic(Model model) => this;

        public Opinion Ask(Decoding decoding)
        {
            onAsking(true);
            Opinion opinion = _critic.Ask(decoding);
            onAsking(false);
            return opinion;
        }

        public ReadOnlySpan<int> ObjectionsQ8(Hypothesis best) => _critic.ObjectionsQ8(best);
    }
}
