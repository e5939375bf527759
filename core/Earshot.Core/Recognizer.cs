using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>
/// Finds commands in one stream of audio. Its memory is fixed when it is made; afterwards only results are allocated.
/// It is for one thread at a time.
/// </summary>
public sealed class Recognizer
{
    /// <summary>The samples a second that <see cref="Accept"/> takes.</summary>
    public const int SampleRate = Frames.SampleRate;

    private readonly Model _model;
    private readonly int _thresholdQ15;
    private readonly NoisyFrameStream _stream;
    private readonly ISegmenter _segmenter;
    private readonly SpeechRegionFinder? _regionFinder;
    private readonly VerifyingDecoder _decoder;
    private readonly WakePhrase? _wakePhrase;
    private readonly WakeGate _gate;
    private readonly Queue<Recognition> _events = new(4);
    private long _position = -NoisyFrameStream.MarginFrames;
    private long _sampleCount;

    /// <summary>Makes a recognizer at the start of a stream.</summary>
    /// <param name="model">What can be said.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <exception cref="ArgumentException">The wake phrase is no phrase of the model.</exception>
    /// <exception cref="ModelFormatException">The model has no room for a wake phrase before its others.</exception>
    public Recognizer(Model model, RecognizerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new RecognizerOptions();
        if (options.WakePhrase is string phrase)
        {
            _wakePhrase = WakePhrase.Find(model, phrase) ?? throw new ArgumentException(
                $"The model has no phrase \"{phrase}\" to wake on; add it to the grammar.", nameof(options));
        }

        _model = model;
        _thresholdQ15 = options.ThresholdQ15 ?? model.Confidence.ThresholdQ15;
        _segmenter = options.SingleUtterance
            ? new WholeStreamSegmenter(Recognize)
            : new Endpointer(model.Search.Endpoint, Recognize);
        _regionFinder = options.SingleUtterance ? new SpeechRegionFinder(model.Search.Endpoint) : null;
        _stream = model.FrontEnd.CreateStream(AddFrame);
        _decoder = new VerifyingDecoder(_wakePhrase is null ? model : model.With(_wakePhrase.BuildGraph()), options);
        _gate = new WakeGate(_wakePhrase is null ? null : options.WakeDuration, _events.Enqueue);
    }

    /// <summary>
    /// Raised for each accepted command, at the end of the call that completed it and on the same thread.
    /// </summary>
    public event EventHandler<Recognition>? Recognized;

    /// <summary>
    /// Raised like <see cref="Recognized"/> for each utterance whose confidence is under the threshold, or that
    /// lacks the wake phrase, with the command that it came closest to.
    /// </summary>
    public event EventHandler<Recognition>? Rejected;

    /// <summary>
    /// Raised like <see cref="Recognized"/>, and in its place, each time the
    /// <see cref="RecognizerOptions.WakePhrase"/> is heard.
    /// </summary>
    public event EventHandler<Recognition>? Woke;

    /// <summary>
    /// Raised like <see cref="Recognized"/> when commands stop counting, with the time from the start of the stream.
    /// It waits for an utterance that is under way, and does not come if the stream ends early.
    /// </summary>
    public event EventHandler<TimeSpan>? TimedOut;

    /// <summary>Every event, with its <see cref="Recognition.Kind"/>.</summary>
    internal event Action<Recognition>? Announced;

    /// <summary>Shows each utterance while its stages still hold it. A handler must not call the recognizer.</summary>
    internal event Action<DecodedUtterance>? Decoded;

    /// <summary>An utterance has begun and has not yet ended: the time to light a lamp.</summary>
    public bool IsHearing => _segmenter.IsInUtterance;

    internal bool HasWakePhrase => _wakePhrase is not null;

    /// <summary>A command that started now would count.</summary>
    internal bool IsAwake => _gate.IsOpen;

    /// <summary>Is asked about each result before it has any effect. It must not call the recognizer.</summary>
    internal Func<Recognition, Admission>? Admit
    {
        get => _gate.Admit;
        set => _gate.Admit = value;
    }

    /// <summary>Takes the next samples: 16 kHz, mono, any number. How a stream is divided changes no result.</summary>
    public void Accept(ReadOnlySpan<short> samples)
    {
        _sampleCount += samples.Length;
        _stream.Accept(samples);
        Announce();
    }

    /// <summary>
    /// Ends the stream, with any command that was under way. The next samples start a new one, at time zero
    /// and, if there is a wake phrase, asleep.
    /// </summary>
    public void Finish()
    {
        _stream.Finish();
        _segmenter.Finish();
        _gate.Advance(TimeOf(_position));
        _gate.Reset();
        _decoder.Reset();
        (_position, _sampleCount) = (-NoisyFrameStream.MarginFrames, 0);
        Announce();
    }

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
        if (_decoder.Decode(utterance) is not DecodedUtterance decoding)
        {
            return;
        }

        Decoded?.Invoke(decoding);
        AlignedWord[] heard = decoding.Best.Words;
        int[] words = Array.ConvertAll(heard, word => word.Word);
        int confidenceQ15 = _decoder.ConfidenceQ15;
        (Range wake, Range command) = _wakePhrase?.Divide(words) ?? (..0, ..);
        if (_gate.Add(ResultOf(wake), ResultOf(command), confidenceQ15 >= _thresholdQ15))
        {
            // The speaker has turned to the device: neither that phrase nor talk before it counts against a command.
            _decoder.Reset();
        }

        Recognition? ResultOf(Range range) => heard.AsSpan(range) is [AlignedWord first, ..] part
            ? new Recognition(
                _model.TextOf(words[range]),
                _model.Interpret(words[range]),
                TimeOf(utterance.PositionOf(first.FirstFrame)),
                TimeOf(utterance.PositionOf(part[^1].LastFrame) + 1),
                confidenceQ15)
            : null;
    }

    // Handlers run only once every stage is at rest, so one that throws or calls back leaves the stream whole.
    private void Announce()
    {
        while (_events.TryDequeue(out Recognition? heard))
        {
            Announced?.Invoke(heard);
            switch (heard.Kind)
            {
                case EventKind.Command:
                    Recognized?.Invoke(this, heard);
                    break;
                case EventKind.Wake:
                    Woke?.Invoke(this, heard);
                    break;
                case EventKind.Timeout:
                    TimedOut?.Invoke(this, heard.End);
                    break;
                default:
                    Rejected?.Invoke(this, heard);
                    break;
            }
        }
    }

    /// <summary>A word may reach into the margins, which are no part of the stream.</summary>
    private TimeSpan TimeOf(long frame) =>
        new(Math.Clamp(frame * Frames.Hop, 0, _sampleCount) * (TimeSpan.TicksPerSecond / SampleRate));
}
