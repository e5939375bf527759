using Earshot.Acoustics;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// Times the stages that run when an utterance ends. A real <see cref="VerifyingDecoder"/> does the work, with a scorer
/// and a verifier that read the clock as they are called. A second one repeats it, to find the scoring's part.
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
        VerifyingDecoder Decoder(IAcousticScorer scorer, Action<bool> watch) =>
            new(model, new(), scorer, new WatchedVerifier(model.Confidence.Verifier.CreateVerifier(model), watch));

        _times = times;
        _replay = new ScoringReplay(model.CreateScorer(), model.CreateScorer(), times);
        _replaying = Decoder(_replay, starts => _replay.IsRecording = !starts);
        _timed = Decoder(
            new TimedLoad(model.CreateScorer(), times), starts => times.Charge(starts ? Stage.Search : Stage.Verifier));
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
        DecodedUtterance? decoded = _timed.Decode(utterance);
        _times.Charge(Stage.Verifier);
        _replaying.Decode(_copy);
        _replay.Flush();
        return decoded?.Best;
    }

    /// <summary>Starts a new stream.</summary>
    public void Reset()
    {
        _timed.Reset();
        _replaying.Reset();
    }

    /// <summary>A scorer is loaded when compensation has ended.</summary>
    private sealed class TimedLoad(IAcousticScorer scorer, StageTimes times) : IAcousticScorer
    {
        public int FramesReady => scorer.FramesReady;

        public void Load(FeatureFrames features)
        {
            times.Charge(Stage.Compensation);
            scorer.Load(features);
            times.Charge(Stage.Scoring);
        }

        public int CostQ8(int frame, int state) => scorer.CostQ8(frame, state);
    }

    /// <summary>Tells when verification starts, and when it has ended.</summary>
    private sealed class WatchedVerifier(IUtteranceVerifier verifier, Action<bool> onVerifying) : IUtteranceVerifier
    {
        public VerifierScore Score(DecodedUtterance decoded)
        {
            onVerifying(true);
            VerifierScore score = verifier.Score(decoded);
            onVerifying(false);
            return score;
        }

        public ReadOnlySpan<int> RescoringPenaltiesQ8(Hypothesis best) => verifier.RescoringPenaltiesQ8(best);
    }
}
