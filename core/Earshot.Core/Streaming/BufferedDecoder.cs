using Earshot.Compensation;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot.Streaming;

/// <summary>
/// The streaming search behind a segmenter: for a stream that is one utterance, and for the noise trackers that need a
/// whole one.
/// </summary>
internal sealed class BufferedDecoder : SegmentingDecoder
{
    private readonly IFeaturePipeline _pipeline;
    private readonly Detectors _detectors;
    private readonly DecoderProbes _probes;
    private readonly bool _isSingle;
    private long _lastEnd;

    public BufferedDecoder(
        Model model, RecognizerOptions options, WakePhrase? wake, Action<DecodedPhrase> deliver, DecoderProbes probes)
        : base(model, options)
    {
        (_pipeline, _probes, _isSingle) = (model.FrontEnd.CreatePipeline(options), probes, options.SingleUtterance);
        _detectors = new Detectors(model, options, wake, deliver, probes);
    }

    public override void NoteWaking(long endFrame) => _detectors.NoteWaking(endFrame);

    public override void Switch(Model model, RecognizerOptions options, WakePhrase? wake)
    {
        _detectors.Switch(model, options, wake);
        base.Switch(model, options, wake);
    }

    /// <summary>Decodes an utterance that another segmenter has cut, as a stream of its own.</summary>
    public void RecognizeAlone(Utterance utterance)
    {
        Recognize(utterance);
        Reset();
    }

    protected override void Reset()
    {
        _detectors.StartRun(0, forgets: true);
        _lastEnd = 0;
    }

    protected override void Recognize(Utterance utterance)
    {
        if (utterance.FrameCount == 0)
        {
            return;
        }

        FeatureFrames features = _pipeline.Process(utterance);
        _probes.Show(utterance, features);
        (int first, int count) = utterance.SpeechRegion.GetOffsetAndLength(utterance.FrameCount);
        (first, count) = count < _detectors.FewestFrames ? (0, utterance.FrameCount) : (first, count);
        _detectors.StartRun(Math.Max(utterance.PositionOf(first) - _lastEnd, 0), forgets: _isSingle);
        for (int frame = first; frame < first + count; frame++)
        {
            _detectors.Accept(features[frame], utterance.PositionOf(frame));
        }

        _lastEnd = utterance.PositionOf(first + count - 1) + 1;
        _detectors.FinishRun(features[first + count - 1], _lastEnd);
    }
}
