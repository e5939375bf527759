using System.Runtime.CompilerServices;
using Earshot.Features;

namespace Earshot.Noise;

/// <summary>The frames that are kept until an utterance has ended, with their noise estimates.</summary>
internal sealed class Utterance
{
    public const int MaxFrames = 30 * Frames.PerSecond;

    private readonly BandMatrix _bandsQ8 = new(MaxFrames);
    private readonly BandMatrix _noiseMeanQ8 = new(MaxFrames);
    private readonly BandMatrix _noiseDeviationQ8 = new(MaxFrames);
    private readonly long[] _positions = new long[MaxFrames];
    private readonly bool[] _silent = new bool[MaxFrames];

    /// <summary>Null until a frame comes with its samples.</summary>
    private short[]? _waveform;

    public int FrameCount { get; private set; }

    /// <summary>The frames that may hold speech. The others are compensated only roughly, and not searched.</summary>
    public Range SpeechRegion { get; set; } = ..;

    /// <summary>Each frame's <see cref="NoisyFrame.Hop"/>.</summary>
    public ReadOnlyMemory<short> Waveform => _waveform?.AsMemory(0, FrameCount * Frames.Hop) ?? default;

    public bool IsFull => FrameCount == MaxFrames;

    /// <summary>The first frame that is not digital silence, if there is one.</summary>
    public int? FirstSound => _silent.AsSpan(0, FrameCount).IndexOf(false) is >= 0 and int frame ? frame : null;

    public NoisyFrame this[int frame]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_bandsQ8[frame], _noiseMeanQ8[frame], _noiseDeviationQ8[frame]) { IsSilent = _silent[frame] };
    }

    /// <summary>The number of frames that came before this one in the stream; negative in its first margin.</summary>
    public long PositionOf(int frame) => _positions[frame];

    /// <summary>Its part of the <see cref="Waveform"/>, or nothing.</summary>
    public ReadOnlySpan<short> HopOf(int frame) =>
        _waveform is null ? default : _waveform.AsSpan(frame * Frames.Hop, Frames.Hop);

    /// <summary>For an estimator to write.</summary>
    public Span<short> NoiseMeanQ8(int frame) => _noiseMeanQ8[frame];

    /// <summary>For an estimator to write, with values above zero.</summary>
    public Span<short> NoiseDeviationQ8(int frame) => _noiseDeviationQ8[frame];

    public void Add(NoisyFrame frame, long position)
    {
        frame.BandsQ8.CopyTo(_bandsQ8[FrameCount]);
        frame.NoiseMeanQ8.CopyTo(_noiseMeanQ8[FrameCount]);
        frame.NoiseDeviationQ8.CopyTo(_noiseDeviationQ8[FrameCount]);
        if (!frame.Hop.IsEmpty)
        {
            frame.Hop.CopyTo((_waveform ??= new short[MaxFrames * Frames.Hop]).AsSpan(FrameCount * Frames.Hop));
        }

        _silent[FrameCount] = frame.IsSilent;
        _positions[FrameCount++] = position;
    }

    public void KeepLast(int count) => Remove(0, Math.Max(FrameCount - count, 0));

    public void Remove(int first, int count)
    {
        int following = FrameCount - first - count;
        _bandsQ8.Move(first + count, first, following);
        _noiseMeanQ8.Move(first + count, first, following);
        _noiseDeviationQ8.Move(first + count, first, following);
        Array.Copy(_positions, first + count, _positions, first, following);
        Array.Copy(_silent, first + count, _silent, first, following);
        _waveform?.AsSpan((first + count) * Frames.Hop, following * Frames.Hop)
            .CopyTo(_waveform.AsSpan(first * Frames.Hop));
        FrameCount -= count;
    }
}
