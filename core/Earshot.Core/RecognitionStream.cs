using System.Diagnostics.CodeAnalysis;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>
/// The recognizer's accept-and-poll interface, on which the programs and <see cref="Recognizer"/> stand: samples go in,
/// and events wait in order until they are polled. It is for one stream, and one thread at a time.
/// </summary>
internal sealed class RecognitionStream
{
    private readonly Model _model;
    private readonly int _thresholdQ15;
    private readonly NoisyFrameStream _frames;
    private readonly ISegmenter _segmenter;
    private readonly SpeechRegionFinder? _regionFinder;
    private readonly VerifyingDecoder _decoder;
    private readonly WakePhrase? _wakePhrase;
    private readonly WakeGate _gate;
    private readonly Queue<Recognition> _events = new(4);
    private UtteranceSpan _lastUtterance;
    private long _position = -NoisyFrameStream.MarginFrames;
    private long _sampleCount;

    /// <inheritdoc cref="Recognizer(Model, RecognizerOptions)"/>
    public RecognitionStream(Model model, RecognizerOptions? options = null)
    {
        options ??= new RecognizerOptions();
        if (options.WakePhrase is string phrase)
        {
            _wakePhrase = WakePhrase.Find(model.Grammar, phrase) ?? throw new ArgumentException(
                $"The model has no phrase \"{phrase}\" to wake on; add it to the grammar.", nameof(options));
            model = model.With(grammar: model.Grammar.With(_wakePhrase.BuildGraph()));
        }

        _model = model;
        _thresholdQ15 = options.ThresholdQ15 ?? model.Confidence.ThresholdQ15;
        _segmenter = options.SingleUtterance
            ? new WholeStreamSegmenter(Recognize)
            : new Endpointer(model.Search.Endpoint, Recognize);
        _regionFinder = options.SingleUtterance ? new SpeechRegionFinder(model.Search.Endpoint) : null;
        _frames = model.FrontEnd.CreateStream(AddFrame);
        _decoder = new VerifyingDecoder(model, options);
        _gate = new WakeGate(_wakePhrase is null ? null : options.WakeDuration, _events.Enqueue);
    }

    /// <inheritdoc cref="Recognizer.IsHearing"/>
    public bool IsHearing => _segmenter.IsInUtterance;

    public bool HasWakePhrase => _wakePhrase is not null;

    /// <summary>A command that started now would count.</summary>
    public bool IsAwake => _gate.IsOpen;

    /// <summary>Is asked about each result before it has any effect. It must not call this stream.</summary>
    public Func<Recognition, Admission>? Admit
    {
        get => _gate.Admit;
        set => _gate.Admit = value;
    }

    /// <summary>For diagnosis: sees each utterance while its stages hold it. It must not call this stream.</summary>
    public Action<DecodedUtterance>? Observe { get; init; }

    /// <inheritdoc cref="Recognizer.Accept"/>
    public void Accept(ReadOnlySpan<short> samples)
    {
        _sampleCount += samples.Length;
        _frames.Accept(samples);
    }

    /// <inheritdoc cref="Recognizer.Finish"/>
    public void Finish()
    {
        _frames.Finish();
        _segmenter.Finish();
        _gate.Advance(TimeOf(_position));
        _gate.Reset();
        _decoder.Reset();
        (_position, _sampleCount, _lastUtterance) = (-NoisyFrameStream.MarginFrames, 0, default);
    }

    /// <summary>Takes the oldest event, of any <see cref="Recognition.Kind"/>, if one waits.</summary>
    public bool TryPoll([NotNullWhen(true)] out Recognition? heard) => _events.TryDequeue(out heard);

    private void AddFrame(NoisyFrame frame)
    {
        _segmenter.Add(frame);
        _position++;
        if (!_segmenter.IsInUtterance)
        {
            _gate.Advance(TimeOf(_position));
        }
    }

    private void Recognize(Utterance utterance)
    {
        utterance.SpeechRegion = _regionFinder?.Find(utterance) ?? ..;
        if (_decoder.Decode(utterance) is not DecodedUtterance decoded)
        {
            return;
        }

        Observe?.Invoke(decoded);
        _lastUtterance =
            new(utterance.PositionOf(0), utterance.PositionOf(utterance.FrameCount - 1), _lastUtterance.LastFrame);
        AlignedWord[] aligned = decoded.Best.Words;
        int[] words = Array.ConvertAll(aligned, word => word.Word);
        int confidenceQ15 = _decoder.ConfidenceQ15;
        (Range wake, Range command) = _wakePhrase?.Divide(words) ?? (..0, ..);
        if (_gate.Add(ResultOf(wake), ResultOf(command), confidenceQ15 >= _thresholdQ15))
        {
            // The speaker has turned to the device: neither that phrase nor talk before it counts against a command.
            _decoder.Reset();
        }

        Recognition? ResultOf(Range range) => aligned.AsSpan(range) is [AlignedWord first, ..] part
            ? new Recognition(
                _model.Grammar.TextOf(words[range]),
                _model.Grammar.Interpret(words[range]),
                TimeOf(utterance.PositionOf(first.FirstFrame)),
                TimeOf(utterance.PositionOf(part[^1].LastFrame) + 1),
                confidenceQ15,
                _lastUtterance)
            : null;
    }

    /// <summary>A word may reach into the margins, which are no part of the stream.</summary>
    private TimeSpan TimeOf(long frame) =>
        new(Math.Clamp(frame * Frames.Hop, 0, _sampleCount) * (TimeSpan.TicksPerSecond / Frames.SampleRate));
}
