using Earshot.Features;

namespace Earshot.Noise;

/// <summary>
/// The streaming part of the front end: from samples to log-mel frames, each with its noise estimate.
/// </summary>
/// <remarks>
/// Digital silence says nothing about the noise, so the estimator never hears it. After a stretch of it, the sound
/// that follows is met like a new stream: through an <see cref="NoiseInitializer"/>.
/// </remarks>
internal sealed class NoisyFrameStream(
    LogMelAnalyzer analyzer, NoiseTracker noise, Action<NoisyFrame> deliver, bool keepsWaveform)
{
    /// <summary>
    /// A stream is heard between this many frames of silence, so that a word at its very edge is seen whole.
    /// </summary>
    public const int MarginFrames = 8;

    /// <summary>A shorter silence is a dropout, or a stop consonant in very faint audio.</summary>
    private const int BreakFrames = 20;

    private readonly Framer _framer = new();
    private readonly NoiseInitializer _initializer = new();
    private readonly short[] _bandsQ8 = new short[Frames.BandStride];
    private readonly HopQueue? _hops = keepsWaveform ? new(NoiseInitializer.Capacity + 1) : null;
    private bool _isNoiseKnown;
    private int _silentFrames;

    /// <summary>Null before the first.</summary>
    private short? _lastSample;

    public void Accept(ReadOnlySpan<short> samples)
    {
        if (samples.IsEmpty)
        {
            return;
        }

        if (_lastSample is null)
        {
            AddMargin(samples[0]);
        }

        _lastSample = samples[^1];
        Add(samples);
    }

    /// <summary>Delivers what is held back, and starts afresh.</summary>
    public void Finish()
    {
        if (_lastSample is short last)
        {
            AddMargin(last);
        }

        EndSound();
        (_silentFrames, _lastSample) = (0, null);
        _framer.Reset();
    }

    /// <summary>Half of a frame is enough: what is left of it at the edge of a silence is too weak to go by.</summary>
    private static bool IsSilent(ReadOnlySpan<short> frame) =>
        !frame[..(Frames.Length / 2)].ContainsAnyExcept(frame[0])
        || !frame[^(Frames.Length / 2)..].ContainsAnyExcept(frame[^1]);

    /// <summary>Repeating the sample at the edge keeps it, or a DC offset, from looking like a click.</summary>
    private void AddMargin(short sample)
    {
        Span<short> margin = stackalloc short[MarginFrames * Frames.Hop];
        margin.Fill(sample);
        Add(margin);
    }

    private void Add(ReadOnlySpan<short> samples)
    {
        while (_framer.Fill(ref samples))
        {
            bool isSilent = IsSilent(_framer.Frame);
            _silentFrames = isSilent ? Math.Min(_silentFrames + 1, BreakFrames) : 0;
            analyzer.Analyze(_framer.Frame, _bandsQ8);
            _hops?.Add(_framer.Frame);
            if (_silentFrames == BreakFrames)
            {
                EndSound();
            }

            if (_isNoiseKnown || (isSilent && _initializer.FrameCount == 0))
            {
                Deliver(_bandsQ8, isSilent);
                continue;
            }

            _initializer.Add(_bandsQ8, isSilent);
            if (_initializer.IsComplete)
            {
                Release();
            }
        }
    }

    private void EndSound()
    {
        if (_initializer.FrameCount > 0)
        {
            Release();
        }

        _isNoiseKnown = false;
    }

    private void Release()
    {
        _initializer.Initialize(noise);
        noise.Reverse();
        _isNoiseKnown = true;
        for (int frame = 0; frame < _initializer.FrameCount; frame++)
        {
            Deliver(_initializer.BandsQ8(frame), _initializer.IsSilent(frame));
        }

        _initializer.Clear();
    }

    private void Deliver(ReadOnlySpan<short> bandsQ8, bool isSilent)
    {
        ReadOnlySpan<short> hop = _hops is null ? default : _hops.Take();
        if (isSilent)
        {
            deliver(NoisyFrame.Silent(bandsQ8) with { Hop = hop });
            return;
        }

        noise.Update(bandsQ8);
        deliver(new NoisyFrame(bandsQ8, noise.MeanQ8, noise.DeviationQ8) { Hop = hop });
    }
}
