using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Confidence;

/// <summary>
/// A fading count of the frames of other speech that came just before. A word in a conversation can sound exactly like
/// a command; only its neighbours give it away. Commands and noise leave no trace here, so commands can follow each
/// other closely.
/// </summary>
internal sealed class RecentTalk(LogMath math)
{
    /// <summary>Talk fades to 1/e in this time. Longer rejects more of it, and more commands that follow it.</summary>
    private const int FadeFrames = 2 * Frames.PerSecond;

    private const int ForgottenFrames = 12 * FadeFrames;

    /// <summary>Talk 8 dB under a word counts half: a command can be spoken up over a conversation.</summary>
    private const int HalfDepthQ8 = 472;

    /// <summary>By the time that this many have followed an utterance, it has all but faded.</summary>
    private const int Capacity = 12;

    private readonly (long End, int FrameCount, int LevelQ8)[] _utterances = new (long, int, int)[Capacity];
    private int _oldest;

    public void Add(long endPosition, int frameCount, int levelQ8)
    {
        _utterances[_oldest] = (endPosition, frameCount, levelQ8);
        _oldest = (_oldest + 1) % _utterances.Length;
    }

    public void Clear() => Array.Clear(_utterances);

    /// <summary>The frames of talk that still count against a word at this position and level.</summary>
    public int FramesBefore(long position, int levelQ8)
    {
        int total = 0;
        foreach ((long end, int frameCount, int talkLevelQ8) in _utterances)
        {
            int age = (int)Math.Clamp(position - end, 0, ForgottenFrames);
            int fadedQ15 = math.NegativeExpQ15(age * Fixed.OneQ8 / FadeFrames);
            int nearQ15 = math.SigmoidQ15(2 * (talkLevelQ8 - levelQ8 + HalfDepthQ8));
            total += Fixed.MultiplyQ15(frameCount, Fixed.MultiplyQ15(fadedQ15, nearQ15));
        }

        return total;
    }
}
