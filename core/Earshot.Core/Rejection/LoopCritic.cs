using Earshot.Acoustics;
using Earshot.Arithmetic;
using Earshot.Noise;
using Earshot.Search;

namespace Earshot.Rejection;

/// <summary>Runs a <see cref="PhoneLoop"/> over a result's frames, and compares the words with it.</summary>
internal sealed class LoopCritic(PhoneLoop loop, LogMath math, int acousticScaleQ15) : ICritic
{
    /// <summary>The loop also hears this much on each side of the words.</summary>
    private const int MarginFrames = 30;

    private const int TenthFrames = 10;

    /// <summary>No sign is larger, so the weighted sum fits 2³¹.</summary>
    private const int WidestQ8 = 16 * Fixed.OneQ8;

    /// <summary>With this lead over a pause, in log odds, what the loop heard is as likely speech as noise.</summary>
    private const int SpeechLeadQ8 = 8 * Fixed.OneQ8;

    private readonly int[] _nodeCostsQ8 = new int[loop.Graph.Nodes.Length];

    /// <summary>The cost of the loop's best path, and of a pause, up to each frame.</summary>
    private readonly int[] _loopCostsQ8 = new int[Utterance.MaxFrames + 1];

    private readonly int[] _pauseCostsQ8 = new int[Utterance.MaxFrames + 1];
    private readonly int[] _signsQ8 = new int[PhoneLoop.SignCount];

    /// <summary>Each <see cref="Sign"/> of the last result.</summary>
    public ReadOnlySpan<int> SignsQ8 => _signsQ8;

    public Opinion Ask(Decoding decoding)
    {
        HeardWord[] words = decoding.Best.Words;
        (int start, int end) = (words[0].FirstFrame, words[^1].LastFrame + 1);
        int first = Math.Max(start - MarginFrames, 0), last = Math.Min(end + MarginFrames, decoding.Scorer.FrameCount);
        Run(decoding.Scorer, first, last);

        int spokenFrames = 0;
        foreach (HeardWord word in words)
        {
            spokenFrames += word.FrameCount;
        }

        long leadQ8 = OddsQ8(_loopCostsQ8[end] - _loopCostsQ8[start] - decoding.Best.SpokenCostQ8);
        long clarityQ8 = (SpeechQ8(start, end) + leadQ8) * TenthFrames / spokenFrames;
        Set(Sign.Constant, Fixed.OneQ8);
        Set(Sign.Fit, leadQ8 * TenthFrames / spokenFrames);
        Set(Sign.Length, math.LogQ8((ulong)spokenFrames, 6));
        Set(Sign.Clarity, SoftLogQ8(clarityQ8));
        Set(Sign.Spill, SoftLogQ8(SpeechQ8(first, start) + SpeechQ8(end, last)));

        int oddsQ8 = Fixed.WeightedSumQ8(loop.WeightsQ8, _signsQ8);
        int speechQ15 = math.SigmoidQ15(SpeechQ8(first, last) - SpeechLeadQ8);
        return new Opinion(oddsQ8, Fixed.MultiplyQ15(math.SigmoidQ15(-oddsQ8), speechQ15));
    }

    public ReadOnlySpan<int> ObjectionsQ8(Hypothesis best) => [];

    private void Run(IStateScorer scorer, int first, int end)
    {
        ReadOnlySpan<Node> nodes = loop.Graph.Nodes;
        Span<int> costsQ8 = _nodeCostsQ8;
        costsQ8.Fill(Token.Never);
        (_loopCostsQ8[first], _pauseCostsQ8[first]) = (0, 0);
        for (int frame = first, junctionQ8 = 0; frame < end; frame++)
        {
            (int node, int bestQ8, int arrivalQ8) = (0, Token.Never, Token.Never);
            foreach (Edge edge in loop.Graph.Edges)
            {
                int enterQ8 = junctionQ8 + edge.CostQ8;
                for (int afterLast = node + edge.NodeCount; node < afterLast; node++)
                {
                    int costQ8 = Fixed.Min(costsQ8[node] + nodes[node].StayCostQ8, enterQ8);
                    enterQ8 = costsQ8[node] + nodes[node].LeaveCostQ8;
                    costsQ8[node] = Fixed.Min(costQ8 + scorer.CostQ8(frame, nodes[node].State), Token.Never);
                    bestQ8 = Fixed.Min(bestQ8, costsQ8[node]);
                }

                arrivalQ8 = Fixed.Min(arrivalQ8, costsQ8[node - 1] + nodes[node - 1].LeaveCostQ8);
            }

            junctionQ8 = arrivalQ8;
            _loopCostsQ8[frame + 1] = bestQ8;
            _pauseCostsQ8[frame + 1] = _pauseCostsQ8[frame] + scorer.CostQ8(frame, nodes[0].State);
        }
    }

    /// <summary>The loop's lead over a pause, from one frame up to another.</summary>
    private int SpeechQ8(int first, int end) =>
        OddsQ8(_pauseCostsQ8[end] - _pauseCostsQ8[first] - (_loopCostsQ8[end] - _loopCostsQ8[first]));

    private int OddsQ8(int costQ8) => Fixed.MultiplyQ15(costQ8, acousticScaleQ15);

    /// <summary>ln(1 + x), and nothing for less than nothing.</summary>
    private int SoftLogQ8(long valueQ8) => math.LogQ8((ulong)Math.Max(valueQ8, 0) + Fixed.OneQ8, 8);

    private void Set(Sign sign, long valueQ8) => _signsQ8[(int)sign] = (int)Math.Clamp(valueQ8, -WidestQ8, WidestQ8);
}
