using Earshot.Compensation;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot.Streaming;

/// <summary>
/// Frame-synchronous decoding: each frame is compensated and scored as it comes, for as long as there is any sound.
/// </summary>
internal sealed class StreamingDecoder : IPhraseDecoder
{
    /// <summary>After an onset, so many frames of the queue are taken for each new one.</summary>
    private const int CatchUpFrames = 3;

    private readonly ActivityGate _gate = new();
    private readonly FeatureStream _features;
    private readonly FeatureFrames _frame = new(1);
    private readonly short[] _flatChannelQ8 = new short[Frames.BandStride];
    private readonly Detectors _detectors;
    private readonly DecoderProbes _probes;

    /// <summary>Those passed over since the last run; null during one.</summary>
    private long? _skippedFrames = 0;

    public StreamingDecoder(
        Model model, RecognizerOptions options, WakePhrase? wake, Action<DecodedPhrase> deliver, DecoderProbes probes)
    {
        (_features, _probes) = (model.FrontEnd.CreateFeatureStream(options), probes);
        _detectors = new Detectors(model, options, wake, deliver, probes);
    }

    public bool IsHearing => _skippedFrames is null && _detectors.IsHearing;

    public long SettledFrame { get; private set; }

    public void Add(NoisyFrame frame)
    {
        _gate.Add(frame);
        if (_skippedFrames is long count && _gate.IsActive)
        {
            _detectors.StartRun(count, forgets: false);
            _skippedFrames = null;
        }

        _probes.Lap?.Invoke(Stage.Endpointer);
        if (_skippedFrames is null)
        {
            Run();
        }
        else if (_gate.Count > ActivityGate.LeadFrames)
        {
            _features.Skip(_gate.Take());
            (_skippedFrames, SettledFrame) = (_skippedFrames + 1, _gate.Position);
        }
    }

    public void Finish()
    {
        if (_skippedFrames is null)
        {
            Process(int.MaxValue);
            _detectors.FinishRun(_frame[0], _gate.Position);
        }

        _detectors.StartRun(0, forgets: true);
        _gate.Reset();
        _features.Reset();
        (_skippedFrames, SettledFrame) = (0, 0);
    }

    public void NoteWaking(long endFrame) => _detectors.NoteWaking(endFrame);

    public void Switch(Model model, RecognizerOptions options, WakePhrase? wake) =>
        _detectors.Switch(model, options, wake);

    private void Run()
    {
        Process(CatchUpFrames);
        SettledFrame = Math.Max(SettledFrame, _detectors.SettledFrame ?? 0);
        if (_detectors.IsFull || (!_gate.IsActive && _gate.Count == 0 && _detectors.IsIdle))
        {
            _skippedFrames = 0;
        }
    }

    private void Process(int frameCount)
    {
        for (; frameCount > 0 && _gate.Count > 0; frameCount--)
        {
            long position = _gate.Position;
            NoisyFrame frame = _gate.Take();
            _features.Process(frame, _flatChannelQ8, _frame[0]);
            _probes.Lap?.Invoke(Stage.Compensation);
            _probes.Frame?.Invoke(position, frame, _frame[0]);
            _detectors.Accept(_frame[0], position);
        }
    }
}
