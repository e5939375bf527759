using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Noise;

namespace Earshot.Confidence;

/// <summary>Runs a <see cref="PhoneLoopModel"/> over a result's frames, and compares the words with it.</summary>
internal sealed class PhoneLoopVerifier(PhoneLoopModel loop, LogMath math, int acousticScaleQ15) : IUtteranceVerifier
{
    /// <summary>The loop also hears this much on each side of the words.</summary>
    private const int ContextFrames = 30;

    private const int TenthFrames = Frames.PerSecond / 10;

    /// <summary>Log₂ of the phones in a usual command.</summary>
    private const int UsualPhonesBits = 3;

    /// <summary>Even a word that is called out holds no phone for longer.</summary>
    private const int SlowestPhoneFrames = 50;

    private const int SlowestWordFrames = 200;

    /// <summary>Right words lead by about 1. Far more comes from a sound that is like no phone at all.</summary>
    private const int BestFitQ8 = 3 * Fixed.OneQ8;

    /// <summary>No sign is larger, so the weighted sum fits 2³¹.</summary>
    private const int WidestQ8 = 16 * Fixed.OneQ8;

    /// <summary>With this lead over a pause, in log odds, what the loop heard is as likely speech as noise.</summary>
    private const int SpeechMarginQ8 = 8 * Fixed.OneQ8;

    /// <summary>
    /// A path is one number, so that choosing takes no branch: its cost, above this many bits that count its phones.
    /// </summary>
    private const int CountBits = 16;

    private const long NoPath = (long)Token.Infinity << CountBits;

    private readonly long[] _nodePaths = new long[loop.Graph.HmmStates.Length];

    /// <summary>The loop's best path, and the cost of a pause, up to each frame.</summary>
    private readonly long[] _bestPaths = new long[Utterance.MaxFrames + 1];

    private readonly int[] _pauseCostsQ8 = new int[Utterance.MaxFrames + 1];
    private readonly int[] _featuresQ8 = new int[PhoneLoopModel.FeatureCount];

    /// <summary>Each <see cref="PhoneLoopFeature"/> of the last result.</summary>
    public ReadOnlySpan<int> FeaturesQ8 => _featuresQ8;

    public VerifierScore Score(DecodedUtterance decoding)
    {
        AlignedWord[] words = decoding.Best.Words;
        (int start, int end) = (words[0].FirstFrame, words[^1].LastFrame + 1);
        int first = Math.Max(start - ContextFrames, 0), last = Math.Min(end + ContextFrames, decoding.Scorer.FrameCount);
        int longestPhone = Run(decoding.Scorer, first, last);

        (int spokenFrames, int longestWord) = (0, 0);
        foreach (AlignedWord word in words)
        {
            spokenFrames += word.FrameCount;
            longestWord = Math.Max(longestWord, word.FrameCount);
        }

        long marginQ8 = OddsQ8(LoopCostQ8(start, end) - decoding.Best.SpokenCostQ8);
        int phoneCount = Math.Max(PhonesUpTo(end) - PhonesUpTo(start), 1);
        long clarityQ8 = (SpeechQ8(start, end) + marginQ8) * TenthFrames / spokenFrames;
        int drawlFrames = Math.Max(longestPhone - SlowestPhoneFrames, longestWord - SlowestWordFrames);
        Set(PhoneLoopFeature.Constant, Fixed.OneQ8);
        Set(PhoneLoopFeature.Fit, Math.Min(marginQ8 / phoneCount, BestFitQ8));
        Set(PhoneLoopFeature.Length, math.LogQ8((ulong)phoneCount, UsualPhonesBits));
        Set(PhoneLoopFeature.LongFit, Fixed.RoundShift(_featuresQ8[(int)PhoneLoopFeature.Fit] * _featuresQ8[(int)PhoneLoopFeature.Length], 8));
        Set(PhoneLoopFeature.Clarity, SoftLogQ8(clarityQ8));
        Set(PhoneLoopFeature.Spill, SoftLogQ8(SpeechQ8(first, start) + SpeechQ8(end, last)));
        Set(PhoneLoopFeature.Drawl, Math.Max(drawlFrames, 0) * Fixed.OneQ8 / TenthFrames);

        int oddsQ8 = Fixed.WeightedSumQ8(loop.WeightsQ8, _featuresQ8);
        int speechQ15 = math.SigmoidQ15(SpeechQ8(first, last) - SpeechMarginQ8);
        return new VerifierScore(oddsQ8, Fixed.MultiplyQ15(math.SigmoidQ15(-oddsQ8), speechQ15));
    }

    public ReadOnlySpan<int> RescoringPenaltiesQ8(Hypothesis best) => [];

    private static long Extend(long path, int costQ8) => path + ((long)costQ8 << CountBits);

    /// <summary>Returns the most frames for which the best path stayed in one phone.</summary>
    private int Run(IStateScorer scorer, int first, int end)
    {
        ReadOnlySpan<HmmState> hmmStates = loop.Graph.HmmStates;
        Span<long> paths = _nodePaths;
        paths.Fill(NoPath);
        (_bestPaths[first], _pauseCostsQ8[first]) = (0, 0);
        (long junction, int held, int longest) = (0, 0, 0);
        for (int frame = first; frame < end; frame++)
        {
            (int hmmState, long best, long arrival) = (0, NoPath, NoPath);
            foreach (Arc arc in loop.Graph.Arcs)
            {
                long entering = Extend(junction, arc.CostQ8) + (hmmState > 0 ? 1 : 0);
                for (int afterLast = hmmState + arc.HmmStateCount; hmmState < afterLast; hmmState++)
                {
                    long path = Fixed.Min(Extend(paths[hmmState], hmmStates[hmmState].SelfLoopCostQ8), entering);
                    entering = Extend(paths[hmmState], hmmStates[hmmState].ForwardCostQ8);
                    paths[hmmState] = Fixed.Min(Extend(path, scorer.CostQ8(frame, hmmStates[hmmState].Pdf)), NoPath);
                    best = Fixed.Min(best, paths[hmmState]);
                }

                arrival = Fixed.Min(arrival, Extend(paths[hmmState - 1], hmmStates[hmmState - 1].ForwardCostQ8));
            }

            junction = arrival;
            _bestPaths[frame + 1] = best;
            _pauseCostsQ8[frame + 1] = _pauseCostsQ8[frame] + scorer.CostQ8(frame, hmmStates[0].Pdf);
            held = best == paths[0] ? 0 : PhonesUpTo(frame + 1) == PhonesUpTo(frame) ? held + 1 : 1;
            longest = Math.Max(longest, held);
        }

        return longest;
    }

    private int PhonesUpTo(int frame) => (int)(_bestPaths[frame] & ((1 << CountBits) - 1));

    private int LoopCostQ8(int first, int end) =>
        (int)((_bestPaths[end] >> CountBits) - (_bestPaths[first] >> CountBits));

    /// <summary>The loop's lead over a pause, from one frame up to another.</summary>
    private int SpeechQ8(int first, int end) =>
        OddsQ8(_pauseCostsQ8[end] - _pauseCostsQ8[first] - LoopCostQ8(first, end));

    private int OddsQ8(int costQ8) => Fixed.MultiplyQ15(costQ8, acousticScaleQ15);

    /// <summary>ln(1 + x), and nothing for less than nothing.</summary>
    private int SoftLogQ8(long valueQ8) => math.LogQ8((ulong)Math.Max(valueQ8, 0) + Fixed.OneQ8, 8);

    private void Set(PhoneLoopFeature feature, long valueQ8) => _featuresQ8[(int)feature] = (int)Math.Clamp(valueQ8, -WidestQ8, WidestQ8);
}
