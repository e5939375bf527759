using Earshot.Background;
using Earshot.FixedPoint;

namespace Earshot.Confidence.Words;

/// <summary>
/// The verifier's inputs for a candidate as a whole: its size and fit, and the speech around it, which tells a command
/// from the same words in a conversation.
/// </summary>
internal sealed class PhraseFeatures(AcousticStream stream, SpeechRoles roles, LogMath math)
{
    public const int Length = 56;

    private const int SnrPlace = 8, SnrDivisor = 3;

    /// <summary>A sound 11 dB under a phrase's loudest counts half as its own voice.</summary>
    private const int HalfDepthQ8 = 640;

    /// <summary>
    /// Fillers are counted within half a second of the phrase, and loud sounds of any kind within 0.12 s.
    /// </summary>
    private const int FillerSteps = 17, EdgeSteps = 4;

    /// <summary>
    /// Talk is measured in stretches that end so many steps before the phrase, up to 6 s; and after it.
    /// </summary>
    private static ReadOnlySpan<int> StepsBefore => [3, 6, 11, 20, 40, 90, 200];

    private static ReadOnlySpan<int> StepsAfter => [3, 7, 14, 34];

    /// <summary>How far a step is loud enough to be the candidate's own voice.</summary>
    public static int NearnessQ15(in StepRecord step, Candidate candidate, LogMath math) =>
        math.SigmoidQ15(2 * (step.PowerQ8 - candidate.LevelQ8 + HalfDepthQ8));

    /// <summary>In nats: how far a measured candidate's loudest sound stands over the noise.</summary>
    public static int SnrQ8(Candidate candidate) => SnrDivisor * candidate.PhraseFeaturesQ8[SnrPlace];

    /// <summary>The log power of a phrase's loudest two steps.</summary>
    public int LevelQ8(Candidate candidate)
    {
        int levelQ8 = AcousticStream.NoPowerQ8;
        for (int step = candidate.FirstStep; step < candidate.EndStep; step++)
        {
            int nextQ8 = stream[Math.Min(step + 1, candidate.EndStep - 1)].PowerQ8;
            levelQ8 = Math.Max(levelQ8, (stream[step].PowerQ8 + nextQ8) / 2);
        }

        return levelQ8;
    }

    public void Measure(Candidate candidate)
    {
        var row = new FeatureRow(candidate.PhraseFeaturesQ8, math);
        AddOwn(ref row, candidate);
        (int first, int end, int ready) = (candidate.FirstStep, candidate.EndStep, stream.FramesReady);
        for (int i = 0; i < StepsBefore.Length; i++)
        {
            AddTalk(ref row, candidate, first - StepsBefore[i], first - (i > 0 ? StepsBefore[i - 1] : 0));
        }

        for (int i = 0; i < StepsAfter.Length; i++)
        {
            AddTalk(ref row, candidate, end + (i > 0 ? StepsAfter[i - 1] : 0), end + StepsAfter[i]);
        }

        row.AddLog(Math.Clamp(ready - end, EdgeSteps, StepsAfter[^1]), usualBits: 2);
        row.AddLevel(PeakQ8(first - EdgeSteps, first), candidate.LevelQ8);
        row.AddLevel(PeakQ8(end + 1, end + EdgeSteps), candidate.LevelQ8);

        // The look-ahead has not been scored, but its loudness is known.
        int horizon = Math.Min(ready, end + StepsAfter[^1]);
        row.AddLevel(PeakQ8(horizon, horizon + stream.LookAheadSteps), candidate.LevelQ8);
        row.AddLog(1 + CountFillers(first - FillerSteps, first), usualBits: 0);
        row.AddLog(1 + CountFillers(end, end + FillerSteps), usualBits: 0);
        AddMeans(ref row, candidate);
    }

    /// <summary>Mean powers tell a nearer voice from the talk around it more steadily than peaks do.</summary>
    private void AddMeans(ref FeatureRow row, Candidate candidate)
    {
        (int first, int end) = (candidate.FirstStep, candidate.EndStep);
        int ownQ8 = MeanPowerQ8(first, end, isSpeech: true, isTalk: false);
        row.AddLevel(ownQ8, candidate.LevelQ8);
        foreach (int steps in StepsBefore[^4..])
        {
            row.AddLevel(MeanPowerQ8(first - steps, first, isSpeech: true, isTalk: true), ownQ8);
        }

        row.AddLevel(MeanPowerQ8(first - StepsBefore[^2], first, isSpeech: false, isTalk: true), ownQ8);
        row.AddLevel(MeanPowerQ8(end + 1, end + StepsAfter[^1], isSpeech: true, isTalk: true), ownQ8);
        row.AddLevel(MeanPowerQ8(end + 1, end + StepsAfter[^1], isSpeech: false, isTalk: true), ownQ8);
    }

    /// <param name="isSpeech">Only steps of speech count.</param>
    /// <param name="isTalk">Those of fillers and commands do not.</param>
    private int MeanPowerQ8(int first, int end, bool isSpeech, bool isTalk)
    {
        (int sumQ8, int count) = (AcousticStream.NoPowerQ8, 0);
        for (int step = Math.Max(first, stream.FirstRecord); step < Math.Min(end, stream.FramesReady); step++)
        {
            if ((!isSpeech || stream[step].IsSpeech) && (!isTalk || roles[step] == SpeechRole.Talk))
            {
                (sumQ8, count) = (math.AddQ8(sumQ8, stream[step].PowerQ8), count + 1);
            }
        }

        return sumQ8 - math.LogQ8((ulong)count, 0);
    }

    private void AddOwn(ref FeatureRow row, Candidate candidate)
    {
        (int count, int stepCount, int misfitQ8) = (0, 0, 0);
        foreach (AlignedPhone phone in candidate.Phones)
        {
            count += phone.Phone > 0 ? 1 : 0;
            stepCount += phone.Phone > 0 ? phone.SpokenSteps : 0;
            misfitQ8 += phone.Phone > 0 ? phone.MisfitQ8 : 0;
        }

        count = Math.Max(count, 1);
        int marginQ8 = candidate.Readings.Count > 1 ? candidate.Readings.BehindQ8(1) : int.MaxValue;
        row.AddLog(count, usualBits: 3);
        row.AddLog(candidate.Words.Count, usualBits: 1);
        row.AddLog(16 * stepCount / count, usualBits: 6);
        row.Add(misfitQ8 / count);
        row.Add(misfitQ8 / 12);
        row.AddCompressed(candidate.GraphCostQ8);
        row.Add(candidate.GraphCostQ8 / count);
        row.AddCompressed(Math.Min(marginQ8, WordFeatures.RivalBeamQ8));
        int noiseQ8 = stream[Math.Max(candidate.FirstStep, stream.FirstRecord)].NoiseQ8;
        row.Add(Math.Max(candidate.LevelQ8 - noiseQ8, 0) / SnrDivisor);
    }

    /// <summary>
    /// The share of some steps that is talk, the share that is loud talk, and the level of the loudest.
    /// </summary>
    private void AddTalk(ref FeatureRow row, Candidate candidate, int first, int end)
    {
        (int talkQ8, int loudQ8, int peakQ8) = (0, 0, AcousticStream.NoPowerQ8);
        for (int step = Math.Max(first, stream.FirstRecord); step < Math.Min(end, stream.FramesReady); step++)
        {
            ref readonly StepRecord record = ref stream[step];
            if (record.SpeechQ8 > 0 && roles[step] == SpeechRole.Talk)
            {
                talkQ8 += record.SpeechQ8;
                loudQ8 += Fixed.MultiplyQ15(record.SpeechQ8, NearnessQ15(record, candidate, math));
                peakQ8 = record.IsSpeech ? Math.Max(peakQ8, record.PowerQ8) : peakQ8;
            }
        }

        row.Add(2 * talkQ8 / (end - first));
        row.Add(3 * loudQ8 / (end - first));
        row.AddLevel(peakQ8, candidate.LevelQ8);
    }

    private int PeakQ8(int first, int end)
    {
        int peakQ8 = AcousticStream.NoPowerQ8;
        for (int step = Math.Max(first, stream.FirstRecord); step < Math.Min(end, stream.StepsHeard); step++)
        {
            bool isExcused = step < stream.FramesReady && roles[step] != SpeechRole.Talk;
            peakQ8 = isExcused ? peakQ8 : Math.Max(peakQ8, stream[step].PowerQ8);
        }

        return peakQ8;
    }

    private int CountFillers(int first, int end)
    {
        int count = 0;
        for (int step = Math.Max(first, stream.FirstRecord); step < Math.Min(end, stream.FramesReady); step++)
        {
            count += stream[step].IsSpeech && roles[step] == SpeechRole.Filler ? 1 : 0;
        }

        return count;
    }
}
