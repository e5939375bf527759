namespace Earshot.Graph;

/// <summary>Shortest distances in a decoding graph, in frames.</summary>
internal static class Distances
{
    public const int Unreachable = 1 << 30;

    /// <summary>The fewest frames from each state to the last, by Dijkstra's method.</summary>
    public static int[] FramesToEnd(DecodingGraph graph)
    {
        // The arcs into each state, as linked lists. An index is one too high, so that zero ends a list.
        int[] firstEntries = new int[graph.StateCount], nextEntries = new int[graph.Arcs.Length];
        for (int index = 0; index < graph.Arcs.Length; index++)
        {
            ref int first = ref firstEntries[graph.Arcs[index].To];
            (nextEntries[index], first) = (first, index + 1);
        }

        int[] frames = new int[graph.StateCount];
        Array.Fill(frames, Unreachable);
        var nearest = new PriorityQueue<int, int>();
        nearest.Enqueue(graph.StateCount - 1, frames[^1] = 0);
        while (nearest.TryDequeue(out int graphState, out int distance))
        {
            int entry = distance == frames[graphState] ? firstEntries[graphState] : 0;
            for (; entry > 0; entry = nextEntries[entry - 1])
            {
                Arc arc = graph.Arcs[entry - 1];
                if (distance + arc.HmmStateCount < frames[arc.From])
                {
                    nearest.Enqueue(arc.From, frames[arc.From] = distance + arc.HmmStateCount);
                }
            }
        }

        return frames;
    }
}
