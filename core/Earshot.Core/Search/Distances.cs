namespace Earshot.Search;

/// <summary>How soon a path can end.</summary>
internal static class Distances
{
    public const int Unreachable = 1 << 30;

    /// <summary>The fewest frames from each junction to the last, by Dijkstra's method.</summary>
    public static int[] FramesToEnd(WordGraph graph)
    {
        // The edges into each junction, as linked lists. An index is one too high, so that zero ends a list.
        int[] firstEntries = new int[graph.JunctionCount], nextEntries = new int[graph.Edges.Length];
        for (int index = 0; index < graph.Edges.Length; index++)
        {
            ref int first = ref firstEntries[graph.Edges[index].To];
            (nextEntries[index], first) = (first, index + 1);
        }

        int[] frames = new int[graph.JunctionCount];
        Array.Fill(frames, Unreachable);
        var nearest = new PriorityQueue<int, int>();
        nearest.Enqueue(graph.JunctionCount - 1, frames[^1] = 0);
        while (nearest.TryDequeue(out int junction, out int distance))
        {
            int entry = distance == frames[junction] ? firstEntries[junction] : 0;
            for (; entry > 0; entry = nextEntries[entry - 1])
            {
                Edge edge = graph.Edges[entry - 1];
                if (distance + edge.NodeCount < frames[edge.From])
                {
                    nearest.Enqueue(edge.From, frames[edge.From] = distance + edge.NodeCount);
                }
            }
        }

        return frames;
    }
}
