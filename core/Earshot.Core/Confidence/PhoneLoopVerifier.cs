using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Noise;

namespace Earshot.Confidence;

/// <summary>Utterance verification by the likelihood ratio of the words to a <see cref="PhoneLoopModel"/>.</summary>
/// <param name="factor">The 10 ms frames in each of the scorer's, which are called steps here.</param>
internal sealed class PhoneLoopVerifier(PhoneLoopModel loop, LogMath math, int acousticScaleQ15, int factor = 1)
    : IUtteranceVerifier
{
    /// <summary>The loop also hears this much on each side of the words.</summary>
    private const int ContextFrames = 30;

    private const int TenthFrames = Frames.PerSecond / 10;

    /// <summary>Log₂ of the phones in a usual command.</summary>
    private const int UsualPhonesBits = 3;

    /// <summary>Even a word that is called out holds no phone for longer.</summary>
    private const int SlowestPhoneFrames = 50;

    private const int SlowestWordFrames = 200;

    /// <summary>Right words have about 1. Far more comes from a sound that is like no phone at all.</summary>
    private const int BestFitQ8 = 3 * Fixed.OneQ8;

    /// <summary>No feature is larger, so the weighted sum fits 2³¹.</summary>
    private const int WidestQ8 = 16 * Fixed.OneQ8;

    /// <summary>With this margin over a pause, in log odds, what the loop heard is as likely speech as noise.</summary>
    private const int SpeechMarginQ8 = 8 * Fixed.OneQ8;

    private readonly Viterbi<PhoneCountToken> _search = new(loop.Graph);

    /// <summary>Up to each step: the cost and the phones of the loop's best path, and the cost of a pause.</summary>
    private readonly (int CostQ8, int Phones, int PauseCostQ8)[] _paths =
        new (int, int, int)[Utterance.MaxFrames / factor + 2];

    private readonly int[] _featuresQ8 = new int[PhoneLoopModel.FeatureCount];

    /// <summary>Each <see cref="PhoneLoopFeature"/> of the last result.</summary>
    public ReadOnlySpan<int> FeaturesQ8 => _featuresQ8;

    public VerifierScore Score(DecodedUtterance decoded)
    {
        AlignedWord[] words = decoded.Best.Words;
        (int start, int end) = (words[0].FirstFrame / factor, words[^1].LastFrame / factor + 1);
        int first = Math.Max(start - ContextFrames / factor, 0);
        int last = Math.Min(end + ContextFrames / factor, decoded.Scorer.FramesReady);
        int longestPhone = factor * Run(decoded.Scorer, first, last);

        (int spokenFrames, int longestWord) = (0, 0);
        foreach (AlignedWord word in words)
        {
            spokenFrames += word.FrameCount;
            longestWord = Math.Max(longestWord, word.FrameCount);
        }

        long marginQ8 = OddsQ8(LoopCostQ8(start, end) - (int)decoded.Best.SpokenCostQ8);
        int phoneCount = Math.Max(_paths[end].Phones - _paths[start].Phones, 1);
        long clarityQ8 = (SpeechQ8(start, end) + marginQ8) * TenthFrames / spokenFrames;
        int drawlFrames = Math.Max(longestPhone - SlowestPhoneFrames, longestWord - SlowestWordFrames);
        Set(PhoneLoopFeature.Constant, Fixed.OneQ8);
        Set(PhoneLoopFeature.Fit, Math.Min(marginQ8 / phoneCount, BestFitQ8));
        Set(PhoneLoopFeature.Length, math.LogQ8((ulong)phoneCount, UsualPhonesBits));
        Set(PhoneLoopFeature.LongFit, Fixed.RoundShift(Get(PhoneLoopFeature.Fit) * Get(PhoneLoopFeature.Length), 8));
        Set(PhoneLoopFeature.Clarity, SoftLogQ8(clarityQ8));
        Set(PhoneLoopFeature.Spill, SoftLogQ8(SpeechQ8(first, start) + SpeechQ8(end, last)));
        Set(PhoneLoopFeature.Drawl, Math.Max(drawlFrames, 0) * Fixed.OneQ8 / TenthFrames);

        int oddsQ8 = Fixed.WeightedSumQ8(loop.WeightsQ8, _featuresQ8);
        int speechQ15 = math.SigmoidQ15(SpeechQ8(first, last) - SpeechMarginQ8);
        return new VerifierScore(oddsQ8, Fixed.MultiplyQ15(math.SigmoidQ15(-oddsQ8), speechQ15));
    }

    public ReadOnlySpan<int> RescoringPenaltiesQ8(Hypothesis best) => [];

    /// <summary>Returns the most steps for which the best path stayed in one phone.</summary>
    private int Run(IStateScorer scorer, int first, int end)
    {
        (int pausePdf, int held, int longest) = (loop.Graph.HmmStates[0].Pdf, 0, 0);
        _search.Start(default, ViterbiDecoder.WidestBeamQ8);
        _paths[first] = default;
        for (int step = first; step < end; step++)
        {
            int bestQ8 = _search.Step(scorer, step);
            (int phones, bool isPausing) = BestPath(bestQ8);
            int pauseCostQ8 = _paths[step].PauseCostQ8 + scorer.CostQ8(step, pausePdf);
            _paths[step + 1] = ((int)(bestQ8 + _search.OffsetQ8), phones, pauseCostQ8);
            held = isPausing ? 0 : phones == _paths[step].Phones ? held + 1 : 1;
            longest = Math.Max(longest, held);
        }

        return longest;
    }

    /// <summary>Of the paths with this cost: the fewest phones, and whether one with so few is in a pause.</summary>
    private (int Phones, bool IsPausing) BestPath(int bestQ8)
    {
        (HmmState[] states, int rank) = (loop.Graph.HmmStates, int.MaxValue);
        foreach (int index in _search.FindLiving())
        {
            if (index < states.Length && _search.Tokens[index].CostQ8 == bestQ8)
            {
                // A token counts a phone as it leaves it, so those inside one are a phone short.
                rank = Math.Min(rank, 2 * _search.Tokens[index].Phones + (states[index].Pdf == states[0].Pdf ? 0 : 3));
            }
        }

        return (rank / 2, rank % 2 == 0);
    }

    private int LoopCostQ8(int first, int end) => _paths[end].CostQ8 - _paths[first].CostQ8;

    /// <summary>The loop's margin over a pause, from one step up to another.</summary>
    private int SpeechQ8(int first, int end) =>
        OddsQ8(_paths[end].PauseCostQ8 - _paths[first].PauseCostQ8 - LoopCostQ8(first, end));

    private int OddsQ8(int costQ8) => Fixed.MultiplyQ15(costQ8, acousticScaleQ15);

    /// <summary>ln(1 + x), and nothing for less than nothing.</summary>
    private int SoftLogQ8(long valueQ8) => math.LogQ8((ulong)Math.Max(valueQ8, 0) + Fixed.OneQ8, 8);

    private int Get(PhoneLoopFeature feature) => _featuresQ8[(int)feature];

    private void Set(PhoneLoopFeature feature, long valueQ8) =>
        _featuresQ8[(int)feature] = (int)Math.Clamp(valueQ8, -WidestQ8, WidestQ8);
}
