using Earshot.Noise;

namespace Earshot.Endpointing;

/// <summary>
/// A VAD for a recording that is heard as one utterance: it finds the speech region, so that little time is spent on
/// the rest. It is far more cautious than the <see cref="Endpointer"/>: where it is unsure, it takes in everything.
/// </summary>
internal sealed class SpeechRegionFinder(EndpointSettings pause)
{
    /// <summary>Activity is averaged over this many frames, so that a click counts for little.</summary>
    private const int WindowFrames = 8;

    /// <summary>The activity of noise alone.</summary>
    private const int NoiseQ8 = 26;

    /// <summary>A lower peak may be the noise's own, and says nothing of where the speech is.</summary>
    private const int ClearQ8 = 100;

    /// <summary>No frame counts for more, so that a loud word does not set the bar for a soft one.</summary>
    private const int HighestQ8 = 512;

    /// <summary>The pause that ends a model's utterances is also the margin on each side.</summary>
    private readonly int _marginFrames = Math.Max(pause.Frames, EndpointSettings.AfterWordFrames);

    /// <summary>
    /// Speech may be wherever activity rises this share of the way to its peak. A single word is its own peak, but a
    /// phrase, which has the longer pause, may begin far softer. A higher share saves time, and loses words in noise.
    /// </summary>
    private readonly int _speechPercent = pause.Frames <= EndpointSettings.AfterWordFrames ? 12 : 6;

    /// <summary>The activity of all frames before each.</summary>
    private readonly int[] _totalsQ8 = new int[Utterance.MaxFrames + 1];

    public Range Find(Utterance utterance)
    {
        int peakQ8 = 0;
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            _totalsQ8[frame + 1] = _totalsQ8[frame] + Math.Min(Vad.ActivityQ8(utterance[frame]), HighestQ8);
            peakQ8 = Math.Max(peakQ8, ActivityQ8(frame));
        }

        if (peakQ8 < ClearQ8)
        {
            return ..;
        }

        int barQ8 = NoiseQ8 + (peakQ8 - NoiseQ8) * _speechPercent / 100;
        (int first, int last) = (0, utterance.FrameCount - 1);
        while (ActivityQ8(first) <= barQ8)
        {
            first++;
        }

        while (ActivityQ8(last) <= barQ8)
        {
            last--;
        }

        (first, last) = (first - WindowFrames / 2, last - WindowFrames / 2);
        return Math.Max(first - _marginFrames, 0)..Math.Min(last + _marginFrames, utterance.FrameCount);
    }

    /// <summary>Of the window that ends with a frame.</summary>
    private int ActivityQ8(int frame) =>
        (_totalsQ8[frame + 1] - _totalsQ8[Math.Max(frame + 1 - WindowFrames, 0)]) / WindowFrames;
}
