using Earshot.Background;
using Earshot.Confidence.Words;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Graph;
using Earshot.WakeWord;

namespace Earshot.Streaming;

/// <summary>
/// A stream's detectors on their shared scores: one for the grammar, and one that spots the wake phrase, which no
/// other phrase can then crowd out.
/// </summary>
internal sealed class Detectors
{
    private readonly AcousticStream _stream;
    private readonly CommandDetector _commands;
    private readonly CommandDetector? _wake;
    private readonly bool _isSingle;

    /// <summary>The last frame of the result that is being delivered.</summary>
    private long _deliveredEnd;

    public Detectors(
        Model model, RecognizerOptions options, WakePhrase? wake, Action<DecodedPhrase> deliver, DecoderProbes probes)
    {
        _stream = new AcousticStream(model, WordVerifierModel.Of(model).Background) { Lap = probes.Lap };
        _isSingle = options.SingleUtterance;
        DecodingGraph graph = _isSingle && wake is not null ? wake.BuildGraph() : model.Graph;
        _commands = new CommandDetector(model, graph, _stream, options, Deliver, probes);
        if (!_isSingle && wake is not null)
        {
            int thresholdQ15 = options.ThresholdQ15 ?? model.Confidence.ThresholdQ15;
            _wake = new(model, wake.BuildOwnGraph(), _stream, new() { Spot = true }, DeliverWake, probes)
            {
                IgnoresOtherSpeech = true,
            };

            // The other detector answers for a wake phrase that is in doubt.
            void DeliverWake(DecodedPhrase phrase)
            {
                if (phrase.ConfidenceQ15 >= thresholdQ15)
                {
                    Deliver(phrase);
                }
            }
        }

        void Deliver(DecodedPhrase phrase)
        {
            _deliveredEnd = phrase.Words[^1].EndFrame;
            deliver(phrase);
        }
    }

    public bool IsHearing => _commands.IsHearing || _wake is { IsHearing: true };

    public bool IsIdle => _commands.IsIdle && _wake is null or { IsIdle: true };

    /// <summary>The steps must be numbered afresh, which a new run does. It takes a year of sound.</summary>
    public bool IsFull => _stream.StepsHeard > 1 << 30;

    /// <summary>No phrase is shorter.</summary>
    public long FewestFrames => (long)_commands.FewestSteps * _stream.StepFrames;

    /// <summary>
    /// No credible phrase that is still to come starts before this frame; null if there is no telling.
    /// </summary>
    public long? SettledFrame =>
        _commands.SettledStep is int step && step < _stream.FramesReady ? _stream[step].Position : null;

    /// <param name="skippedFrames">The silence since the last run.</param>
    /// <param name="forgets">No earlier run bears on this one.</param>
    public void StartRun(long skippedFrames, bool forgets)
    {
        if (forgets || IsFull)
        {
            _stream.Reset();
        }
        else
        {
            _stream.Skip(int.CreateSaturating(skippedFrames / _stream.StepFrames));
        }

        _commands.Start();
        _wake?.Start();
    }

    public void Accept(FeatureFrame frame, long position)
    {
        if (_stream.Accept(frame, position) && !_isSingle)
        {
            _wake?.Advance();
            _commands.Advance();
            _stream.Lap?.Invoke(Stage.Search);
        }
    }

    /// <param name="last">It stands in for the look-ahead beyond it.</param>
    /// <param name="position">That of the frame after it.</param>
    public void FinishRun(FeatureFrame last, long position)
    {
        for (int end = _stream.StepsBegun; _stream.FramesReady < end;)
        {
            Accept(last, position++);
        }

        if (_isSingle)
        {
            _commands.DecideWhole();
            return;
        }

        _wake?.Finish();
        _commands.Finish();
    }

    public void NoteWaking()
    {
        int step = _stream.FramesReady - 1;
        while (step > _stream.FirstScore && _stream[step].Position >= _deliveredEnd)
        {
            step--;
        }

        _commands.NoteWaking(step);
    }
}
