using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Confidence;

/// <summary>The measurement of each <see cref="ConfidenceFeature"/>, for one stream's utterances in order.</summary>
internal sealed class ConfidenceFeatureExtractor(LogMath math, int acousticScaleQ15)
{
    /// <summary>Log odds beyond this are no better evidence.</summary>
    private const int WidestOddsQ8 = 12 * Fixed.OneQ8;

    private const int CloseMarginQ8 = 3 * Fixed.OneQ8;

    /// <summary>A frame within 12 dB of the words' peak is loud.</summary>
    private const int LoudDepthQ8 = 707;

    /// <summary>Sound further from the words than this does not run on into them.</summary>
    private const int RunOnFrames = Frames.PerSecond;

    /// <summary>A command that was rejected must not count against its own repetition.</summary>
    private const int StrayWordFrames = 12;

    /// <summary>Log₂ of a usual word's frames, and of its margin over a pause in log odds.</summary>
    private const int UsualFramesBits = 5, UsualMarginBits = 5;

    private readonly RecentTalk _talk = new(math);
    private readonly int[] _valuesQ8 = new int[ConfidenceModel.FeatureCount];
    private (long End, int TalkFrames, int LevelQ8) _measured;

    public ReadOnlySpan<int> ValuesQ8 => _valuesQ8;

    /// <summary>Starts a new stream.</summary>
    public void Reset() => _talk.Clear();

    /// <summary>Lets the utterance that was last measured count against those to come.</summary>
    public void Remember() => _talk.Add(_measured.End, _measured.TalkFrames, _measured.LevelQ8);

    public void Measure(DecodedUtterance decoded, VerifierScore score, bool wasRescored)
    {
        Set(ConfidenceFeature.Constant, Fixed.OneQ8);
        Set(ConfidenceFeature.Verifier, Math.Clamp(score.OddsQ8, -WidestOddsQ8, WidestOddsQ8));
        Set(ConfidenceFeature.Rescored, wasRescored ? Fixed.OneQ8 : 0);
        MeasureSearch(decoded.Best);
        MeasureSurroundings(decoded, score.OtherSpeechQ15);
    }

    private void MeasureSearch(Hypothesis best)
    {
        int marginQ8 = Fixed.MultiplyQ15(best.MarginQ8, acousticScaleQ15);
        Set(ConfidenceFeature.Margin, Math.Clamp(marginQ8, -2 * CloseMarginQ8, CloseMarginQ8));
        Set(ConfidenceFeature.WideMargin, Math.Clamp(marginQ8 - CloseMarginQ8, 0, WidestOddsQ8));

        // Each is the log of its ratio to a usual value, so that the weights do not lean on the constant.
        int audibleQ8 = Fixed.MultiplyQ15(best.MarginOverSilenceQ8, acousticScaleQ15) / best.Words.Length;
        Set(ConfidenceFeature.Audibility, math.LogQ8((ulong)Math.Max(audibleQ8, 0) + Fixed.OneQ8, 8 + UsualMarginBits));
        int frameCount = 0;
        foreach (AlignedWord word in best.Words)
        {
            frameCount += word.FrameCount;
        }

        Set(ConfidenceFeature.Duration, math.LogQ8((ulong)(frameCount / best.Words.Length), UsualFramesBits));
    }

    private void MeasureSurroundings(DecodedUtterance decoded, int otherSpeechQ15)
    {
        Utterance utterance = decoded.Utterance;
        (int first, int last) = (decoded.Best.Words[0].FirstFrame, decoded.Best.Words[^1].LastFrame);
        int loudQ8 = Vad.PeakQ8(utterance, first, last) - LoudDepthQ8;
        (int before, int after, int all) = (0, 0, 0);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            if (Vad.LoudnessQ8(utterance[frame]) > loudQ8)
            {
                before += first - frame is > 0 and <= RunOnFrames ? 1 : 0;
                after += frame - last is > 0 and <= RunOnFrames ? 1 : 0;
                all++;
            }
        }

        int levelQ8 = short.MinValue;
        for (int frame = first; frame <= last; frame++)
        {
            levelQ8 = Math.Max(levelQ8, decoded.Features[frame].LevelQ8);
        }

        int talk = _talk.FramesBefore(utterance.PositionOf(first), levelQ8);
        long end = utterance.PositionOf(utterance.FrameCount - 1);
        _measured = (end, Fixed.MultiplyQ15(all, otherSpeechQ15), levelQ8);
        Set(ConfidenceFeature.SoundBefore, LogOfFramesQ8(before));
        Set(ConfidenceFeature.SoundAfter, LogOfFramesQ8(after));
        Set(ConfidenceFeature.RecentTalk, LogOfFramesQ8(Math.Max(talk - StrayWordFrames, 0)));
    }

    /// <summary>ln(1 + frames / 4): nothing for none, and little for the first few.</summary>
    private int LogOfFramesQ8(int frameCount) => math.LogQ8((ulong)frameCount + 4, 2);

    private void Set(ConfidenceFeature feature, int valueQ8) => _valuesQ8[(int)feature] = valueQ8;
}
