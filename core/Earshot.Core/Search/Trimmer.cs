using Earshot.Noise;

namespace Earshot.Search;

/// <summary>
/// Takes the plain noise off both ends of a recording that is heard as one utterance, so that no time is spent on it.
/// It is far more cautious than the <see cref="Endpointer"/>: where it is unsure, it keeps everything.
/// </summary>
internal sealed class Trimmer(PauseSettings pause)
{
    /// <summary>Activity is averaged over this many frames, so that a click keeps nothing.</summary>
    private const int WindowFrames = 8;

    /// <summary>The activity of noise alone.</summary>
    private const int NoiseQ8 = 26;

    /// <summary>No frame counts for more, so that a loud word does not set the bar for a soft one.</summary>
    private const int HighestQ8 = 512;

    /// <summary>
    /// Speech may be wherever activity rises this share of the way to its peak. On training clips, 25% loses words
    /// under 5 dB SNR, and saves little more time.
    /// </summary>
    private const int SpeechPercent = 12;

    /// <summary>
    /// Kept on each side, for weak sounds and a look at the noise: what a verifier sees before a word, and more for a
    /// model whose phrases have longer pauses in them.
    /// </summary>
    private readonly int _marginFrames = Math.Clamp(pause.Frames, 30, 40);

    /// <summary>The activity of all frames before each.</summary>
    private readonly int[] _totalsQ8 = new int[Utterance.MaxFrames + 1];

    public void Trim(Utterance utterance)
    {
        int peakQ8 = 0;
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            _totalsQ8[frame + 1] = _totalsQ8[frame] + Math.Min(SpeechActivity.MeasureQ8(utterance[frame]), HighestQ8);
            peakQ8 = Math.Max(peakQ8, ActivityQ8(frame));
        }

        int barQ8 = NoiseQ8 + (peakQ8 - NoiseQ8) * SpeechPercent / 100;
        if (peakQ8 <= barQ8)
        {
            return;
        }

        (int first, int last) = (0, utterance.FrameCount - 1);
        while (ActivityQ8(first) <= barQ8)
        {
            first++;
        }

        while (ActivityQ8(last) <= barQ8)
        {
            last--;
        }

        int end = Math.Min(last - WindowFrames / 2 + _marginFrames, utterance.FrameCount);
        utterance.Remove(end, utterance.FrameCount - end);
        utterance.Remove(0, Math.Max(first - WindowFrames / 2 - _marginFrames, 0));
    }

    /// <summary>Of the window that ends with a frame.</summary>
    private int ActivityQ8(int frame) =>
        (_totalsQ8[frame + 1] - _totalsQ8[Math.Max(frame + 1 - WindowFrames, 0)]) / WindowFrames;
}
