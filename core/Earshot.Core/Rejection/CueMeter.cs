using Earshot.Arithmetic;
using Earshot.Decoders;
using Earshot.Endpointing;
using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Search;

namespace Earshot.Rejection;

/// <summary>Measures each <see cref="Cue"/> for the utterances of one stream, which must come in order.</summary>
internal sealed class CueMeter(LogMath math, int acousticScaleQ15)
{
    /// <summary>Log odds beyond this are no better evidence.</summary>
    private const int WidestOddsQ8 = 12 * Fixed.OneQ8;

    private const int CloseLeadQ8 = 3 * Fixed.OneQ8;

    /// <summary>A frame within 12 dB of the words' peak is loud.</summary>
    private const int LoudDepthQ8 = 707;

    /// <summary>Sound further from the words than this does not run on into them.</summary>
    private const int RunOnFrames = Frames.PerSecond;

    /// <summary>A command that was rejected must not count against its own repetition.</summary>
    private const int StrayWordFrames = 12;

    /// <summary>Log₂ of a usual word's frames, and of its lead over a pause in log odds.</summary>
    private const int UsualFramesBits = 5, UsualLeadBits = 5;

    private readonly RecentTalk _talk = new(math);
    private readonly int[] _valuesQ8 = new int[RejectionModel.CueCount];
    private (long End, int TalkFrames, int LevelQ8) _measured;

    public ReadOnlySpan<int> ValuesQ8 => _valuesQ8;

    /// <summary>Turns to a new stream.</summary>
    public void Reset() => _talk.Clear();

    /// <summary>Lets the utterance that was last measured count against those to come.</summary>
    public void Remember() => _talk.Add(_measured.End, _measured.TalkFrames, _measured.LevelQ8);

    public void Measure(Decoding decoding, Opinion opinion, bool wasDisputed)
    {
        Set(Cue.Constant, Fixed.OneQ8);
        Set(Cue.Critic, Math.Clamp(opinion.OddsQ8, -WidestOddsQ8, WidestOddsQ8));
        Set(Cue.Disputed, wasDisputed ? Fixed.OneQ8 : 0);
        MeasureSearch(decoding.Best);
        MeasureSurroundings(decoding, opinion.OtherSpeechQ15);
    }

    private void MeasureSearch(Hypothesis best)
    {
        int leadQ8 = Fixed.MultiplyQ15(best.LeadQ8, acousticScaleQ15);
        Set(Cue.Lead, Math.Clamp(leadQ8, -2 * CloseLeadQ8, CloseLeadQ8));
        Set(Cue.WideLead, Math.Clamp(leadQ8 - CloseLeadQ8, 0, WidestOddsQ8));

        // Each is the log of its ratio to a usual value, so that the weights do not lean on the constant.
        int audibleQ8 = Fixed.MultiplyQ15(best.LeadOverSilenceQ8, acousticScaleQ15) / best.Words.Length;
        Set(Cue.Audibility, math.LogQ8((ulong)(Math.Max(audibleQ8, 0) + Fixed.OneQ8), 8 + UsualLeadBits));
        int frameCount = 0;
        foreach (HeardWord word in best.Words)
        {
            frameCount += word.FrameCount;
        }

        Set(Cue.Duration, math.LogQ8((ulong)(frameCount / best.Words.Length), UsualFramesBits));
    }

    private void MeasureSurroundings(Decoding decoding, int otherSpeechQ15)
    {
        Utterance utterance = decoding.Utterance;
        (int first, int last) = (decoding.Best.Words[0].FirstFrame, decoding.Best.Words[^1].LastFrame);
        int loudQ8 = SpeechActivity.PeakQ8(utterance, first, last) - LoudDepthQ8;
        (int before, int after, int all) = (0, 0, 0);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            if (SpeechActivity.LoudnessQ8(utterance[frame]) > loudQ8)
            {
                before += first - frame is > 0 and <= RunOnFrames ? 1 : 0;
                after += frame - last is > 0 and <= RunOnFrames ? 1 : 0;
                all++;
            }
        }

        int talk = _talk.FramesBefore(utterance.PositionOf(first), decoding.LevelQ8);
        _measured =
            (utterance.PositionOf(utterance.FrameCount - 1), Fixed.MultiplyQ15(all, otherSpeechQ15), decoding.LevelQ8);
        Set(Cue.SoundBefore, LogOfFramesQ8(before));
        Set(Cue.SoundAfter, LogOfFramesQ8(after));
        Set(Cue.RecentTalk, LogOfFramesQ8(Math.Max(talk - StrayWordFrames, 0)));
    }

    /// <summary>ln(1 + frames / 4): nothing for none, and little for the first few.</summary>
    private int LogOfFramesQ8(int frameCount) => math.LogQ8((ulong)frameCount + 4, 2);

    private void Set(Cue cue, int valueQ8) => _valuesQ8[(int)cue] = valueQ8;
}
