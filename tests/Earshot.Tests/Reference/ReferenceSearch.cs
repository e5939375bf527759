using Earshot.Acoustics;
using Earshot.Search;

namespace Earshot.Tests.Reference;

/// <summary>One way through a graph: its words, the state in each frame, and its cost in the graph alone.</summary>
internal sealed record GraphPath(HeardWord[] Words, int[] States, int GraphCostQ8, int Junction)
{
    public string Text => string.Join(' ', Words.Select(word => word.Word));

    public int CostQ8(IStateScorer scorer) =>
        GraphCostQ8 + States.Select((state, frame) => scorer.CostQ8(frame, state)).Sum();
}

/// <summary>Search by listing every path, for graphs and utterances small enough to allow it.</summary>
internal static class ReferenceSearch
{
    /// <summary>Every path from the first junction that is at some junction after the last frame.</summary>
    public static IEnumerable<GraphPath> Paths(WordGraph graph, int frameCount) =>
        From(new GraphPath([], [], 0, 0), graph, frameCount);

    private static IEnumerable<GraphPath> From(GraphPath path, WordGraph graph, int frameCount)
    {
        if (path.States.Length == frameCount)
        {
            return [path];
        }

        return graph.Edges.Index().Where(edge => edge.Item.From == path.Junction).SelectMany(pair =>
        {
            Edge edge = pair.Item;
            IEnumerable<GraphPath> through =
                [path with { GraphCostQ8 = path.GraphCostQ8 + edge.CostQ8, Junction = edge.To }];
            foreach (Node node in graph.Nodes.Skip(graph.Edges[..pair.Index].Sum(before => before.NodeCount))
                .Take(edge.NodeCount))
            {
                // A pause that may not stay would only multiply the paths that cannot matter.
                through =
                    from before in through
                    from frames in Enumerable.Range(1, frameCount - before.States.Length)
                    where frames == 1 || node.StayCostQ8 < ushort.MaxValue
                    select before with
                    {
                        States = [.. before.States, .. Enumerable.Repeat((int)node.State, frames)],
                        GraphCostQ8 = before.GraphCostQ8 + (frames - 1) * node.StayCostQ8 + node.LeaveCostQ8,
                    };
            }

            return through
                .Select(after => edge.Word == Edge.Pause
                    ? after
                    : after with
                    {
                        Words = [.. after.Words, new HeardWord(edge.Word, path.States.Length, after.States.Length - 1)],
                    })
                .SelectMany(after => From(after, graph, frameCount));
        });
    }
}
