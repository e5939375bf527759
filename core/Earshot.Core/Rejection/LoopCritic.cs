using Earshot.Acoustics;
using Earshot.Arithmetic;
using Earshot.Decoders;
using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Search;

namespace Earshot.Rejection;

/// <summary>Runs a <see cref="PhoneLoop"/> over a result's frames, and compares the words with it.</summary>
internal sealed class LoopCritic(PhoneLoop loop, LogMath math, int acousticScaleQ15) : ICritic
{
    /// <summary>The loop also hears this much on each side of the words.</summary>
    private const int MarginFrames = 30;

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
    private const int SpeechLeadQ8 = 8 * Fixed.OneQ8;

    /// <summary>
    /// A path is one number, so that choosing takes no branch: its cost, above this many bits that count its phones.
    /// </summary>
    private const int CountBits = 16;

    private const long NoPath = (long)Token.Never << CountBits;

    private readonly long[] _nodePaths = new long[loop.Graph.Nodes.Length];

    /// <summary>The loop's best path, and the cost of a pause, up to each frame.</summary>
    private readonly long[] _bestPaths = new long[Utterance.MaxFrames + 1];

    private readonly int[] _pauseCostsQ8 = new int[Utterance.MaxFrames + 1];
    private readonly int[] _signsQ8 = new int[PhoneLoop.SignCount];

    /// <summary>Each <see cref="Sign"/> of the last result.</summary>
    public ReadOnlySpan<int> SignsQ8 => _signsQ8;

    public Opinion Ask(Decoding decoding)
    {
        HeardWord[] words = decoding.Best.Words;
        (int start, int end) = (words[0].FirstFrame, words[^1].LastFrame + 1);
        int first = Math.Max(start - MarginFrames, 0), last = Math.Min(end + MarginFrames, decoding.Scorer.FrameCount);
        int longestPhone = Run(decoding.Scorer, first, last);

        (int spokenFrames, int longestWord) = (0, 0);
        foreach (HeardWord word in words)
        {
            spokenFrames += word.FrameCount;
            longestWord = Math.Max(longestWord, word.FrameCount);
        }

        long leadQ8 = OddsQ8(LoopCostQ8(start, end) - decoding.Best.SpokenCostQ8);
        int phoneCount = Math.Max(PhonesUpTo(end) - PhonesUpTo(start), 1);
        long clarityQ8 = (SpeechQ8(start, end) + leadQ8) * TenthFrames / spokenFrames;
        int drawlFrames = Math.Max(longestPhone - SlowestPhoneFrames, longestWord - SlowestWordFrames);
        Set(Sign.Constant, Fixed.OneQ8);
        Set(Sign.Fit, Math.Min(leadQ8 / phoneCount, BestFitQ8));
        Set(Sign.Length, math.LogQ8((ulong)phoneCount, UsualPhonesBits));
        Set(Sign.LongFit, Fixed.RoundShift(_signsQ8[(int)Sign.Fit] * _signsQ8[(int)Sign.Length], 8));
        Set(Sign.Clarity, SoftLogQ8(clarityQ8));
        Set(Sign.Spill, SoftLogQ8(SpeechQ8(first, start) + SpeechQ8(end, last)));
        Set(Sign.Drawl, Math.Max(drawlFrames, 0) * Fixed.OneQ8 / TenthFrames);

        int oddsQ8 = Fixed.WeightedSumQ8(loop.WeightsQ8, _signsQ8);
        int speechQ15 = math.SigmoidQ15(SpeechQ8(first, last) - SpeechLeadQ8);
        return new Opinion(oddsQ8, Fixed.MultiplyQ15(math.SigmoidQ15(-oddsQ8), speechQ15));
    }

    public ReadOnlySpan<int> ObjectionsQ8(Hypothesis best) => [];

    private static long Extend(long path, int costQ8) => path + ((long)costQ8 << CountBits);

    /// <summary>Returns the most frames for which the best path stayed in one phone.</summary>
    private int Run(IStateScorer scorer, int first, int end)
    {
        ReadOnlySpan<Node> nodes = loop.Graph.Nodes;
        Span<long> paths = _nodePaths;
        paths.Fill(NoPath);
        (_bestPaths[first], _pauseCostsQ8[first]) = (0, 0);
        (long junction, int held, int longest) = (0, 0, 0);
        for (int frame = first; frame < end; frame++)
        {
            (int node, long best, long arrival) = (0, NoPath, NoPath);
            foreach (Edge edge in loop.Graph.Edges)
            {
                long entering = Extend(junction, edge.CostQ8) + (node > 0 ? 1 : 0);
                for (int afterLast = node + edge.NodeCount; node < afterLast; node++)
                {
                    long path = Fixed.Min(Extend(paths[node], nodes[node].StayCostQ8), entering);
                    entering = Extend(paths[node], nodes[node].LeaveCostQ8);
                    paths[node] = Fixed.Min(Extend(path, scorer.CostQ8(frame, nodes[node].State)), NoPath);
                    best = Fixed.Min(best, paths[node]);
                }

                arrival = Fixed.Min(arrival, Extend(paths[node - 1], nodes[node - 1].LeaveCostQ8));
            }

            junction = arrival;
            _bestPaths[frame + 1] = best;
            _pauseCostsQ8[frame + 1] = _pauseCostsQ8[frame] + scorer.CostQ8(frame, nodes[0].State);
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

    private void Set(Sign sign, long valueQ8) => _signsQ8[(int)sign] = (int)Math.Clamp(valueQ8, -WidestQ8, WidestQ8);
}
