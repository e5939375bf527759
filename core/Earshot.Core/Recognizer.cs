using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Frontend;
using Earshot.Noise;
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
    private readonly FeaturePipeline _pipeline;
    private readonly GaussianScorer _scorer;
    private readonly ViterbiSearch _search;
    private readonly Queue<(Recognition Recognition, bool Accepted)> _heard = new(4);

    /// <summary>Makes a recognizer at the start of a stream.</summary>
    public Recognizer(Model model, RecognizerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new RecognizerOptions();
        _model = model;
        _thresholdQ15 = options.ThresholdQ15 ?? model.Search.ThresholdQ15;
        _segmenter = options.SingleUtterance ? new WholeStreamSegmenter(Recognize) : new Endpointer(Recognize);
        _stream = model.Features.CreateStream(_segmenter.Add);
        _pipeline = model.Features.CreatePipeline(options);
        _scorer = new GaussianScorer(model.Acoustics, model.Features.Math);
        _search = new ViterbiSearch(model.Graph, Utterance.MaxFrames);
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
        Announce();
    }

    private void Recognize(Utterance utterance)
    {
        _scorer.Load(_pipeline.Process(utterance));
        if (_search.Decode(_scorer, _model.Search.BeamQ8) is not Hypothesis best)
        {
            return;
        }

        int confidenceQ15 = best.ConfidenceQ15(_model.Search, _model.Features.Math);
        var recognition = new Recognition(
            TextOf(best.Words),
            TimeOf(utterance.PositionOf(best.Words[0].FirstFrame)),
            TimeOf(utterance.PositionOf(best.Words[^1].LastFrame) + 1),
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

    private string TextOf(HeardWord[] words) =>
        string.Join(' ', Array.ConvertAll(words, word => _model.Words[word.Word]));

    private static TimeSpan TimeOf(long frame) => new(frame * (TimeSpan.TicksPerSecond / Frames.PerSecond));
}
