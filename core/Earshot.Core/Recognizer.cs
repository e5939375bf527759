using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Rejection;
using Earshot.Search;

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
    private readonly Judge _judge;
    private readonly Queue<(Recognition Recognition, bool Accepted)> _heard = new(4);
    private long _sampleCount;

    /// <summary>Makes a recognizer at the start of a stream.</summary>
    public Recognizer(Model model, RecognizerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new RecognizerOptions();
        _model = model;
        _thresholdQ15 = options.ThresholdQ15 ?? model.Rejection.ThresholdQ15;
        _segmenter = options.SingleUtterance
            ? new WholeStreamSegmenter(Recognize)
            : new Endpointer(model.Search.Pause, Recognize);
        _stream = model.Features.CreateStream(_segmenter.Add);
        _judge = new Judge(model, options);
    }

    /// <summary>
    /// Raised for each accepted command, at the end of the call that completed it and on the same thread.
    /// </summary>
    public event EventHandler<Recognition>? Recognized;

    /// <summary>
    /// Raised like <see cref="Recognized"/> for each utterance whose confidence is under the threshold, with the
    /// command that it came closest to.
    /// </summary>
    public event EventHandler<Recognition>? Rejected;

    /// <summary>An utterance has begun and has not yet ended: the time to light a lamp.</summary>
    public bool IsHearing => _segmenter.IsInUtterance;

    /// <summary>Takes the next samples: 16 kHz, mono, any number. How a stream is divided changes no result.</summary>
    public void Accept(ReadOnlySpan<short> samples)
    {
        _sampleCount += samples.Length;
        _stream.Accept(samples);
        Announce();
    }

    /// <summary>
    /// Ends the stream, with any command that was under way. The next samples start a new one, at time zero.
    /// </summary>
    public void Finish()
    {
        _stream.Finish();
        _segmenter.Finish();
        _judge.Reset();
        _sampleCount = 0;
        Announce();
    }

    private void Recognize(Utterance utterance)
    {
        if (_judge.Hear(utterance) is not Decoding decoding)
        {
            return;
        }

        HeardWord[] words = decoding.Best.Words;
        int confidenceQ15 = _model.Rejection.ConfidenceQ15(_judge.CuesQ8, _model.Features.Math);
        int[] indices = Array.ConvertAll(words, word => word.Word);
        var recognition = new Recognition(
            _model.TextOf(indices),
            _model.Interpret(indices),
            TimeOf(utterance.PositionOf(words[0].FirstFrame)),
            TimeOf(utterance.PositionOf(words[^1].LastFrame) + 1),
            confidenceQ15);
        _heard.Enqueue((recognition, confidenceQ15 >= _thresholdQ15));
    }

    // Handlers run only once every stage is at rest, so one that throws or calls back leaves the stream whole.
    private void Announce()
    {
        while (_heard.TryDequeue(out (Recognition Recognition, bool Accepted) heard))
        {
            (heard.Accepted ? Recognized : Rejected)?.Invoke(this, heard.Recognition);
        }
    }

    /// <summary>A word may reach into the margins, which are no part of the stream.</summary>
    private TimeSpan TimeOf(long frame) =>
        new(Math.Clamp(frame * Frames.Hop, 0, _sampleCount) * (TimeSpan.TicksPerSecond / SampleRate));
}
