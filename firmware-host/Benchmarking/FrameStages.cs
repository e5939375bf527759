using Earshot.Decoding;
using Earshot.Enhancement;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// Times the stages up to the noise tracker. They are too short for a probe, so these are copies of them: a block's
/// frames are recorded, and each stage then takes all of them in one go.
/// </summary>
internal sealed class FrameStages
{
    private readonly Framer _framer = new();
    private readonly NoiseInitializer _initializer = new();
    private readonly Utterance _recorded = new();
    private readonly short[] _bandsQ8 = new short[Frames.BandStride];
    private readonly NoisyFrameStream _stream;
    private readonly LogMelAnalyzer _analyzer;
    private readonly NoiseTracker _tracker;
    private readonly ILaterStages _later;
    private readonly StageTimes _times;
    private bool _isNoiseKnown;

    /// <param name="residual">That of the echo canceller whose output this takes, if there is one.</param>
    public FrameStages(Model model, StageTimes times, ILaterStages later, ResidualEcho? residual = null)
    {
        (_times, _later) = (times, later);
        _stream = model.FrontEnd.CreateStream(
            frame => _recorded.Add(residual is null ? frame : residual.AddTo(frame), position: 0));
        _analyzer = new LogMelAnalyzer(model.FrontEnd.Mfcc, model.FrontEnd.Math);
        _tracker = new NoiseTracker(model.FrontEnd.Math);
    }

    public void Accept(ReadOnlySpan<short> block)
    {
        _stream.Accept(block);
        _times.Skip();
        while (_framer.Fill(ref block))
        {
            _analyzer.Analyze(_framer.Frame, _bandsQ8);
        }

        _times.Charge(Stage.FrontEnd);
        Replay();
    }

    public void Finish()
    {
        _stream.Finish();
        _times.Skip();
        Replay();
        _later.Finish();
        _framer.Reset();
        _initializer.Clear();
        _isNoiseKnown = false;
    }

    private void Replay()
    {
        for (int frame = 0; frame < _recorded.FrameCount; frame++)
        {
            if (_recorded[frame] is { IsSilent: false } sound)
            {
                Track(sound.BandsQ8);
            }
        }

        _times.Charge(Stage.NoiseTracker);
        for (int frame = 0; frame < _recorded.FrameCount; frame++)
        {
            _later.Add(_recorded[frame]);
        }

        _times.Charge(Stage.Endpointer);
        _recorded.KeepLast(0);
    }

    private void Track(ReadOnlySpan<short> bandsQ8)
    {
        if (_isNoiseKnown)
        {
            _tracker.Update(bandsQ8);
            return;
        }

        _initializer.Add(bandsQ8, false);
        if (_initializer.IsComplete)
        {
            _initializer.Initialize(_tracker);
            _tracker.Reverse();
            _isNoiseKnown = true;
        }
    }
}
