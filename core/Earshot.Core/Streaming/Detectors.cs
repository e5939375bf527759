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
    private readonly Action<DecodedPhrase> _deliver;
    private readonly DecoderProbes _probes;
    private readonly bool _isSingle;
    private CommandDetector _commands;
    private CommandDetector? _wake;

    public Detectors(
        Model model, RecognizerOptions options, WakePhrase? wake, Action<DecodedPhrase> deliver, DecoderProbes probes)
    {
        _stream = new AcousticStream(model, WordVerifierModel.Of(model).Background) { Lap = probes.Lap };
        (_deliver, _probes, _isSingle) = (deliver, probes, options.SingleUtterance);
        (_commands, _wake) = Create(model, options, wake);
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

    /// <inheritdoc cref="IPhraseDecoder.Switch"/>
    public void Switch(Model model, RecognizerOptions options, WakePhrase? wake)
    {
        (CommandDetector commands, CommandDetector? spotter) = Create(model, options, wake);
        commands.TakeOver(_commands);
        spotter?.TakeOver(_wake ?? _commands);
        (_commands, _wake) = (commands, spotter);
    }

    public void NoteWaking(long endFrame)
    {
        int step = _stream.FramesReady - 1;
        while (step > _stream.FirstScore && _stream[step].Position >= endFrame)
        {
            step--;
        }

        _commands.NoteWaking(step);
    }

    private (CommandDetector, CommandDetector?) Create(Model model, RecognizerOptions options, WakePhrase? wake)
    {
        DecodingGraph graph = _isSingle && wake is not null ? wake.BuildGraph() : model.Graph;
        var commands = new CommandDetector(model, graph, _stream, options, _deliver, _probes);
        if (_isSingle || wake is null)
        {
            return (commands, null);
        }

        int thresholdQ15 = options.ThresholdQ15 ?? model.Confidence.ThresholdQ15;
        return (commands, new(model, wake.BuildOwnGraph(), _stream, new() { Spot = true }, DeliverWake, _probes)
        {
            IgnoresOtherSpeech = true,
        });

        // The other detector answers for a wake phrase that is in doubt.
        void DeliverWake(DecodedPhrase phrase)
        {
            if (phrase.ConfidenceQ15 >= thresholdQ15)
            {
                _deliver(phrase);
            }
        }
    }
}
