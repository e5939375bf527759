using Earshot.Frontend;

namespace Earshot.Noise;

/// <summary>Turns a stream of samples into frames of log-mel bands, each with its noise estimate.</summary>
/// <remarks>
/// A recording may start in the middle of a word. So the first frames are held back, and the estimator first hears
/// them in reverse: it arrives at the start already knowing the noise from the pause after that word.
/// </remarks>
internal sealed class NoisyFrameStream(LogMelAnalyzer analyzer, INoiseEstimator noise, Action<NoisyFrame> deliver)
{
    /// <summary>Longer than a word. Only a result within this time of the stream's start is delayed.</summary>
    private const int HeldFrames = Frames.PerSecond;

    private readonly Framer _framer = new();
    private readonly BandMatrix _heldQ8 = new(HeldFrames);
    private int _heldCount;
    private bool _released;

    public void Accept(ReadOnlySpan<short> samples)
    {
        while (_framer.Fill(ref samples))
        {
            Span<short> bandsQ8 = _heldQ8[_heldCount];
            analyzer.Analyze(_framer.Frame, bandsQ8);
            if (_released)
            {
                Deliver(bandsQ8);
            }
            else if (++_heldCount == HeldFrames)
            {
                Release();
            }
        }
    }

    /// <summary>Delivers what is held back, and starts afresh.</summary>
    public void Finish()
    {
        Release();
        _released = false;
        _framer.Reset();
        noise.Reset();
    }

    private void Release()
    {
        int count = _heldCount;
        _heldCount = 0;
        _released = true;
        for (int frame = count - 1; frame >= 0; frame--)
        {
            noise.Update(_heldQ8[frame]);
        }

        for (int frame = 0; frame < count; frame++)
        {
            Deliver(_heldQ8[frame]);
        }
    }

    private void Deliver(ReadOnlySpan<short> bandsQ8)
    {
        noise.Update(bandsQ8);
        deliver(new NoisyFrame(bandsQ8, noise.MeanQ8, noise.DeviationQ8));
    }
}
