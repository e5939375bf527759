using Earshot.Acoustics;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// Times the stages that run when an utterance ends. A real <see cref="VerifyingDecoder"/> does the work, with a scorer
/// and a verifier that read the clock as they are called. A second one repeats it, to find the scoring's part.
/// </summary>
internal sealed class UtteranceStages : ILaterStages
{
    private readonly Endpointer _endpointer;
    private readonly Utterance _copy = new();
    private readonly StageTimes _times;
    private readonly ScoringReplay _replay;
    private readonly VerifyingDecoder _timed;
    private readonly VerifyingDecoder _replaying;

    public UtteranceStages(Model model, StageTimes times, Action<Hypothesis> deliver)
    {
        IVerifierModel verifier = model.UtteranceConfidence.Verifier;
        VerifyingDecoder Decoder(IAcousticScorer scorer, Action<bool> watch) =>
            new(model, new(), scorer, new WatchedVerifier(verifier.CreateVerifier(model), watch));

        _times = times;
        _endpointer = new Endpointer(model.Search.Endpoint, utterance => Hear(utterance, deliver));
        _replay = new ScoringReplay(model.CreateScorer(), model.CreateScorer(), times);
        _replaying = Decoder(_replay, starts => _replay.IsRecording = !starts);
        _timed = Decoder(
            new TimedLoad(model.CreateScorer(), times), starts => times.Charge(starts ? Stage.Search : Stage.Verifier));
    }

    public void Add(NoisyFrame frame) => _endpointer.Add(frame);

    public void Finish()
    {
        _endpointer.Finish();
        _timed.Reset();
        _replaying.Reset();
    }

    private void Hear(Utterance utterance, Action<Hypothesis> deliver)
    {
        _times.Charge(Stage.Endpointer);

        // The tracker changes the noise in place.
        _copy.KeepLast(0);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            _copy.Add(utterance[frame] with { Hop = utterance.HopOf(frame) }, utterance.PositionOf(frame));
        }

        _times.Skip();
        DecodedUtterance? decoded = _timed.Decode(utterance);
        _times.Charge(Stage.Verifier);
        _replaying.Decode(_copy);
        _replay.Flush();
        if (decoded is { Best: Hypothesis best })
        {
            deliver(best);
        }

        _times.Skip();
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
