using Earshot.Endpointing;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Streaming;

/// <summary>
/// An energy VAD that only saves work: a queue of the newest frames, and whether anything has lately stood out from the
/// noise. It decides no result, since what it wakes hears the queue first.
/// </summary>
internal sealed class ActivityGate
{
    /// <summary>Kept from before an onset, for a word's weak first sounds and for the network to settle.</summary>
    public const int LeadFrames = 45;

    /// <summary>The activity that wakes. Lower hears fainter words, and runs the network on more noise.</summary>
    private const int OnsetQ8 = 110;

    /// <summary>Activity is averaged over about 2^this frames, so that a click decides nothing.</summary>
    private const int SmoothingBits = 2;

    /// <summary>It spans the look-ahead, so that the last sound has been scored.</summary>
    private const int HangoverFrames = 36;

    private const int Capacity = 64;

    private readonly BandMatrix _rowsQ8 = new(3 * Capacity);
    private readonly bool[] _silent = new bool[Capacity];
    private int _activityQ8;
    private int _quietFrames = HangoverFrames;

    /// <summary>The place in the stream of the oldest frame in the queue.</summary>
    public long Position { get; private set; } = -NoisyFrameStream.MarginFrames;

    public int Count { get; private set; }

    public bool IsActive => _quietFrames < HangoverFrames;

    public void Reset() =>
        (Position, Count, _activityQ8, _quietFrames) = (-NoisyFrameStream.MarginFrames, 0, 0, HangoverFrames);

    public void Add(NoisyFrame frame)
    {
        int place = PlaceOf(Position + Count++);
        frame.BandsQ8.CopyTo(_rowsQ8[3 * place]);
        frame.NoiseMeanQ8.CopyTo(_rowsQ8[3 * place + 1]);
        frame.NoiseDeviationQ8.CopyTo(_rowsQ8[3 * place + 2]);
        _silent[place] = frame.IsSilent;
        _activityQ8 += Fixed.RoundShift(Math.Min(Vad.ActivityQ8(frame), 3 * OnsetQ8) - _activityQ8, SmoothingBits);
        _quietFrames = _activityQ8 >= OnsetQ8 ? 0 : Math.Min(_quietFrames + 1, HangoverFrames);
    }

    /// <summary>The oldest frame. It is valid until the next is added.</summary>
    public NoisyFrame Take()
    {
        int place = PlaceOf(Position++);
        Count--;
        return new(_rowsQ8[3 * place], _rowsQ8[3 * place + 1], _rowsQ8[3 * place + 2]) { IsSilent = _silent[place] };
    }

    private static int PlaceOf(long position) => (int)(position & (Capacity - 1));
}
