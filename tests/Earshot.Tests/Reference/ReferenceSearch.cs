using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Graph;

namespace Earshot.Tests.Reference;

/// <summary>One way through a graph: its words, the state in each frame, and its cost in the graph alone.</summary>
internal sealed record GraphPath(AlignedWord[] Words, int[] States, int GraphCostQ8, int GraphState)
{
    public string Text => string.Join(' ', Words.Select(word => word.Word));

    public int CostQ8(IStateScorer scorer) =>
        GraphCostQ8 + States.Select((state, frame) => scorer.CostQ8(frame, state)).Sum();
}

/// <summary>Search by listing every path, for graphs and utterances small enough to allow it.</summary>
internal static class ReferenceSearch
{
    /// <summary>Every path from the first graph state that is at some graph state after the last frame.</summary>
    public static IEnumerable<GraphPath> Paths(DecodingGraph graph, int frameCount) =>
        From(new GraphPath([], [], 0, 0), graph, frameCount);

    private static IEnumerable<GraphPath> From(GraphPath path, DecodingGraph graph, int frameCount)
    {
        if (path.States.Length == frameCount)
        {
            return [path];
        }

        return graph.Arcs.Index().Where(arc => arc.Item.From == path.GraphState).SelectMany(pair =>
        {
            Arc arc = pair.Item;
            IEnumerable<GraphPath> through =
                [path with { GraphCostQ8 = path.GraphCostQ8 + arc.CostQ8, GraphState = arc.To }];
            foreach (HmmState hmmState in graph.HmmStatesOf(pair.Index))
            {
                // A pause that may not stay would only multiply the paths that cannot matter.
                through =
                    from before in through
                    from frames in Enumerable.Range(1, frameCount - before.States.Length)
                    where frames == 1 || hmmState.SelfLoopCostQ8 < ushort.MaxValue
                    select before with
                    {
                        States = [.. before.States, .. Enumerable.Repeat((int)hmmState.Pdf, frames)],
                        GraphCostQ8 =
                            before.GraphCostQ8 + (frames - 1) * hmmState.SelfLoopCostQ8 + hmmState.ForwardCostQ8,
                    };
            }

            return through
                .Select(after => arc.Word == Arc.Pause
                    ? after
                    : after with
                    {
                        Words =
                            [.. after.Words, new AlignedWord(arc.Word, path.States.Length, after.States.Length - 1)],
                    })
                .SelectMany(after => From(after, graph, frameCount));
        });
    }
}
