using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Noise;

/// <summary>The frames that are kept until an utterance has ended, with their noise estimates.</summary>
internal sealed class Utterance
{
    public const int MaxFrames = 30 * Frames.PerSecond;

    /// <summary>
    /// Estimates from the two directions that differ by more than twice this have speech in the higher.
    /// </summary>
    private const int LargestLagQ8 = Fixed.OneQ8 * 3 / 4;

    private readonly BandMatrix _bandsQ8 = new(MaxFrames);
    private readonly BandMatrix _noiseMeanQ8 = new(MaxFrames);
    private readonly BandMatrix _noiseDeviationQ8 = new(MaxFrames);
    private readonly long[] _positions = new long[MaxFrames];
    private readonly bool[] _silent = new bool[MaxFrames];

    public int FrameCount { get; private set; }

    public bool IsFull => FrameCount == MaxFrames;

    public NoisyFrame this[int frame] =>
        new(_bandsQ8[frame], _noiseMeanQ8[frame], _noiseDeviationQ8[frame]) { IsSilent = _silent[frame] };

    /// <summary>The number of frames that came before this one in the stream; negative in its first margin.</summary>
    public long PositionOf(int frame) => _positions[frame];

    public void Add(NoisyFrame frame, long position)
    {
        frame.BandsQ8.CopyTo(_bandsQ8[FrameCount]);
        frame.NoiseMeanQ8.CopyTo(_noiseMeanQ8[FrameCount]);
        frame.NoiseDeviationQ8.CopyTo(_noiseDeviationQ8[FrameCount]);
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
        FrameCount -= count;
    }

    /// <summary>
    /// Tracks the noise again from the end to the start, and meets the first estimate half way. While a word hides
    /// noise that changes, one estimate lags as much as the other leads.
    /// </summary>
    public void RefineNoise(INoiseEstimator backward)
    {
        backward.Reset();
        for (int frame = FrameCount - 1; frame >= 0; frame--)
        {
            if (_silent[frame])
            {
                continue;
            }

            backward.Update(_bandsQ8[frame]);
            ReadOnlySpan<short> otherQ8 = backward.MeanQ8;
            Span<short> meanQ8 = _noiseMeanQ8[frame];
            for (int band = 0; band < Frames.BandCount; band++)
            {
                int lagQ8 = Fixed.Min(Fixed.Abs(meanQ8[band] - otherQ8[band]) / 2, LargestLagQ8);
                meanQ8[band] = (short)(Fixed.Min(meanQ8[band], otherQ8[band]) + lagQ8);
            }
        }
    }
}
