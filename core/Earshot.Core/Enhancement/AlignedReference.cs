using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// The adaptive filter's input: the reference as the loudspeaker bends it, read at the echo's delay and resampled to
/// the microphone's clock. Two channels become mid and side, which are far less alike than left and right.
/// </summary>
internal sealed class AlignedReference
{
    /// <summary>The derivatives meet only the first partitions, which hold most of the echo.</summary>
    public const int DerivativeDepth = 4;

    private const int Depth = Blocks.PartitionCount;
    private const int FractionBits = FractionalDelay.FractionBits;
    private const int InputLength = FractionalDelay.InputLength;

    private readonly ReferenceHistory _history;
    private readonly FractionalDelay _interpolator = new();

    /// <summary>For each channel: its samples, and their derivatives by the ceiling and by the knee.</summary>
    private readonly short[][] _left = [new short[InputLength], new short[InputLength], new short[InputLength]];
    private readonly short[][] _right = [new short[InputLength], new short[InputLength], new short[InputLength]];

    private long _positionQ20;

    public AlignedReference(ReferenceHistory history, WideFft fft)
    {
        _history = history;
        Channels = [.. Enumerable.Range(0, history.ChannelCount).Select(_ => new SpectrumHistory(Depth, fft))];
        Derivatives = [new(DerivativeDepth, fft), new(DerivativeDepth, fft)];
    }

    public SoftClipper Clipper { get; } = new();

    /// <summary>Mid, and for a stereo reference side.</summary>
    public SpectrumHistory[] Channels { get; }

    /// <summary>Those of mid, as <see cref="SoftClipper.Differentiate"/> gives them.</summary>
    public SpectrumHistory[] Derivatives { get; }

    /// <summary>Where in the reference the next block starts.</summary>
    public long Position => _positionQ20 >> FractionBits;

    /// <summary>The next block needs the reference up to here, where one of its blocks ends.</summary>
    public long NeededCount => (Position + InputLength - FractionalDelay.Lead + Blocks.Length - 1) & -Blocks.Length;

    public bool IsSilent => Channels[0].IsSilent && Channels[^1].IsSilent;

    public void Reset()
    {
        _positionQ20 = 0;
        Clipper.Reset();
    }

    /// <summary>Moves by whole samples, and reads the blocks before the new position again.</summary>
    public void Seek(long position)
    {
        _positionQ20 += (position - Position - (Depth + 1) * Blocks.Length) << FractionBits;
        Array.ForEach(Channels, channel => channel.Reset());
        Array.ForEach(Derivatives, derivative => derivative.Reset());
        for (int block = 0; block <= Depth; block++)
        {
            Advance(driftQ20: 0, differentiates: false);
        }
    }

    /// <param name="driftQ20">How many more samples than the microphone the reference has in a block.</param>
    /// <param name="differentiates">Otherwise the derivatives get silence.</param>
    public void Advance(int driftQ20, bool differentiates)
    {
        long start = Position - FractionalDelay.Lead;
        bool hasSound = _history.HasSound(start, InputLength), hasSide = false;
        differentiates &= hasSound;
        if (hasSound)
        {
            _interpolator.Set((int)(_positionQ20 & ((1 << FractionBits) - 1)));
            Read(0, start, _left, differentiates);
            hasSide = Channels.Length > 1 && ReadSide(start, differentiates);
        }

        Push(_left[0], Channels[0], hasSound);
        Push(_left[1], Derivatives[0], differentiates);
        Push(_left[2], Derivatives[1], differentiates);
        if (Channels is [_, SpectrumHistory side])
        {
            Push(_right[0], side, hasSide);
        }

        _positionQ20 += (Blocks.Length << FractionBits) + driftQ20;
    }

    private static void ToMidAndSide(Span<short> left, Span<short> right)
    {
        for (nint i = 0; i < InputLength; i += Simd.ShortLanes)
        {
            Vector128<short> a = Simd.Load<short>(left, i), b = Simd.Load<short>(right, i), halves = (a ^ b) >> 1;
            Simd.Store((a & b) + halves, left, i);
            Simd.Store(halves - Vector128.AndNot(b, a), right, i);
        }
    }

    private void Read(int channel, long start, short[][] signals, bool differentiates)
    {
        _history.Read(channel, start, signals[0]);
        if (differentiates)
        {
            Clipper.Differentiate(signals[0], signals[1], signals[2]);
        }

        Clipper.Apply(signals[0]);
    }

    /// <summary>Returns whether the two channels differ.</summary>
    private bool ReadSide(long start, bool differentiates)
    {
        Read(1, start, _right, differentiates);
        for (int signal = 0; signal < (differentiates ? _left.Length : 1); signal++)
        {
            ToMidAndSide(_left[signal], _right[signal]);
        }

        return _right[0].AsSpan().ContainsAnyExcept<short>(0);
    }

    private void Push(ReadOnlySpan<short> samples, SpectrumHistory spectra, bool hasSound)
    {
        if (hasSound)
        {
            _interpolator.Apply(samples, spectra.NextBlockQ3);
        }

        spectra.Advance(hasSound);
    }
}
