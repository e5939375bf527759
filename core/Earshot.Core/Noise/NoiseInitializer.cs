using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise;

/// <summary>
/// The look-ahead that initialises the noise tracker: the first frames of a sound, held back until they show its noise.
/// It may start in the middle of a word, so the estimator hears them in reverse: it arrives at the start already
/// knowing the noise from the pause after that word.
/// </summary>
internal sealed class NoiseInitializer
{
    /// <summary>Longer than a word.</summary>
    public const int Capacity = Frames.PerSecond;

    /// <summary>This many frames in a row, all about as soft as the softest, are a pause.</summary>
    private const int PauseFrames = 24;

    /// <summary>How far steady noise moves the mean of the bands: 3.5 dB.</summary>
    private const int SteadyQ8 = 200;

    /// <summary>A sound with fewer soft frames than this is a word cut to its edges, and shows no noise.</summary>
    private const int FewestSoftFrames = 10;

    /// <summary>The noise is then guessed to lie this far under each band's lowest value.</summary>
    private const int UnseenDepthQ8 = Fixed.OneQ8;

    private readonly BandMatrix _bandsQ8 = new(Capacity);

    /// <summary>The mean of each frame's bands; null for digital silence.</summary>
    private readonly int?[] _levelsQ8 = new int?[Capacity];

    private int _lowestQ8 = int.MaxValue;

    public int FrameCount { get; private set; }

    public bool IsComplete =>
        FrameCount == Capacity || (FrameCount >= PauseFrames && CountSoft(FrameCount - PauseFrames) == PauseFrames);

    public ReadOnlySpan<short> BandsQ8(int frame) => _bandsQ8[frame];

    public bool IsSilent(int frame) => _levelsQ8[frame] is null;

    public void Add(ReadOnlySpan<short> bandsQ8, bool isSilent)
    {
        int sumQ8 = 0;
        foreach (short bandQ8 in bandsQ8[..Frames.BandCount])
        {
            sumQ8 += bandQ8;
        }

        bandsQ8.CopyTo(_bandsQ8[FrameCount]);
        _levelsQ8[FrameCount] = isSilent ? null : sumQ8 / Frames.BandCount;
        _lowestQ8 = Math.Min(_lowestQ8, _levelsQ8[FrameCount++] ?? int.MaxValue);
    }

    public void Clear() => (FrameCount, _lowestQ8) = (0, int.MaxValue);

    /// <summary>Starts an estimator afresh on the noise at the first frame.</summary>
    public void Initialize(NoiseTracker noise)
    {
        noise.Reset();
        if (!IsComplete && CountSoft(0) < FewestSoftFrames)
        {
            InitializeUnseen(noise);
            return;
        }

        for (int frame = FrameCount - 1; frame >= 0; frame--)
        {
            if (!IsSilent(frame))
            {
                noise.Update(_bandsQ8[frame]);
            }
        }
    }

    private int CountSoft(int firstFrame)
    {
        int count = 0;
        foreach (int? levelQ8 in _levelsQ8.AsSpan(firstFrame..FrameCount))
        {
            count += levelQ8 - _lowestQ8 <= SteadyQ8 ? 1 : 0;
        }

        return count;
    }

    private void InitializeUnseen(NoiseTracker noise)
    {
        Span<short> guessQ8 = stackalloc short[Frames.BandStride];
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int lowestQ8 = short.MaxValue;
            for (int frame = 0; frame < FrameCount; frame++)
            {
                lowestQ8 = IsSilent(frame) ? lowestQ8 : Fixed.Min(lowestQ8, _bandsQ8[frame][band]);
            }

            guessQ8[band] = (short)(lowestQ8 - UnseenDepthQ8);
        }

        for (int frame = 0; frame < PauseFrames; frame++)
        {
            noise.Update(guessQ8);
        }
    }
}
