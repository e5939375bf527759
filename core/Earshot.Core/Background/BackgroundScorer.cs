using Earshot.Acoustics;
using Earshot.Graph;

namespace Earshot.Background;

/// <summary>
/// A stream's scores with a garbage model in the pauses: any speech may pass for a pause, at the cost of the best free
/// phones and a penalty for each step. The background, before and after a phrase, has a pdf and a penalty of its own.
/// </summary>
internal sealed class BackgroundScorer(AcousticStream stream, int silencePdf) : IStateScorer
{
    /// <summary>No acoustic model has so many.</summary>
    public const ushort BackgroundPdf = ushort.MaxValue;

    /// <summary>
    /// For speech in a pause between words. With less, a phrase can be put together from words far apart in talk; with
    /// more, talk in a hesitation ends the command.
    /// </summary>
    private const int InnerPenaltyQ8 = 512;

    /// <summary>
    /// For each step of such a pause, so that of two readings the one that is complete wins in the end.
    /// </summary>
    private const int WaitCostQ8 = 12;

    /// <summary>For speech in the background.</summary>
    public int PenaltyQ8 { get; set; }

    public int FramesReady => stream.FramesReady;

    /// <summary>The same graph, with the background in place of the pauses before and after its phrases.</summary>
    public static DecodingGraph Surround(DecodingGraph graph)
    {
        HmmState[] states = [.. graph.HmmStates];
        foreach (int graphState in (ReadOnlySpan<int>)[0, graph.StateCount - 1])
        {
            foreach (int arc in graph.ArcsFrom(graphState))
            {
                if (graph.Arcs[arc] is { Word: Arc.Pause, HmmStateCount: 1 })
                {
                    states[graph.FirstHmmStateOf(arc)] = new HmmState(BackgroundPdf, 0, 0);
                }
            }
        }

        return graph.With(states);
    }

    public int CostQ8(int frame, int state) =>
        state == BackgroundPdf ? PauseCostQ8(frame, PenaltyQ8)
        : state == silencePdf ? PauseCostQ8(frame, Math.Max(InnerPenaltyQ8, PenaltyQ8)) + WaitCostQ8
        : stream.CostQ8(frame, state);

    private int PauseCostQ8(int step, int penaltyQ8) =>
        Math.Min(stream.CostQ8(step, silencePdf), stream[step].LoopCostQ8 + penaltyQ8);
}
