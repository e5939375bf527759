using Earshot.Endpointing;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot.Decoding;

/// <summary>A decoder behind a segmenter, which works on each utterance when that has been cut.</summary>
internal abstract class SegmentingDecoder : IPhraseDecoder
{
    private readonly ISegmenter _segmenter;
    private long _position = -NoisyFrameStream.MarginFrames;

    protected SegmentingDecoder(Model model, RecognizerOptions options) =>
        _segmenter = ISegmenter.Create(model.Search.Endpoint, options, Recognize);

    public bool IsHearing => _segmenter.IsInUtterance;

    public long SettledFrame { get; private set; }

    public void Add(NoisyFrame frame)
    {
        _segmenter.Add(frame);
        _position++;
        SettledFrame = IsHearing ? SettledFrame : _position;
    }

    public void Finish()
    {
        _segmenter.Finish();
        Reset();
        (_position, SettledFrame) = (-NoisyFrameStream.MarginFrames, 0);
    }

    public abstract void NoteWaking(long endFrame);

    public virtual void Switch(Model model, RecognizerOptions options, WakePhrase? wake) =>
        (_segmenter as Endpointer)?.Pause = ISegmenter.PauseOf(model.Search.Endpoint, options);

    protected abstract void Recognize(Utterance utterance);

    /// <summary>Starts a new stream.</summary>
    protected abstract void Reset();
}
