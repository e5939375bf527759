namespace Earshot.Search;

/// <summary>
/// A word or a pause: a chain of nodes, each heard for one frame or more, from one junction to another.
/// </summary>
/// <param name="From">The junction where it starts.</param>
/// <param name="To">The junction where it ends.</param>
/// <param name="Word">An index into the vocabulary, or <see cref="Pause"/>.</param>
/// <param name="NodeCount">The length of the chain. Nodes are numbered in the order of the edges.</param>
/// <param name="CostQ8">The cost of entering it.</param>
internal readonly record struct Edge(int From, int To, int Word, int NodeCount, int CostQ8)
{
    public const int Pause = -1;
}

/// <summary>One step of a chain: the acoustic state heard in it, and the costs of its two ways on.</summary>
internal readonly record struct Node(ushort State, ushort StayCostQ8, ushort LeaveCostQ8);

/// <summary>What may be said: any path from the first junction to the last.</summary>
internal sealed class WordGraph
{
    public const int MaxJunctions = 1024;
    public const int MaxNodes = 1 << 20;

    public WordGraph(int junctionCount, Edge[] edges, Node[] nodes)
    {
        Require.Within(junctionCount, 1, MaxJunctions, "number of junctions");
        Require.Within(nodes.Length, 1, MaxNodes, "number of nodes");
        foreach (Edge edge in edges)
        {
            Require.Within(edge.From, 0, junctionCount - 1, "edge");
            Require.Within(edge.To, 0, junctionCount - 1, "edge");
            Require.That(edge.Word >= 0 || (edge.Word == Edge.Pause && edge.From == edge.To), "edge");
            Require.Within(edge.NodeCount, 1, nodes.Length, "edge");
            Require.Within(edge.CostQ8, 0, ushort.MaxValue, "edge cost");
        }

        Require.That(edges.Sum(edge => (long)edge.NodeCount) == nodes.Length, "number of nodes");
        JunctionCount = junctionCount;
        Edges = edges;
        Nodes = nodes;
    }

    public int JunctionCount { get; }

    public Edge[] Edges { get; }

    public Node[] Nodes { get; }

    /// <summary>Some path has exactly these words.</summary>
    /// <param name="words">Indices into the vocabulary.</param>
    public bool Allows(IEnumerable<int> words)
    {
        HashSet<int> reached = [0];
        foreach (int word in words)
        {
            IEnumerable<Edge> onward = Edges.Where(edge => edge.Word == word && reached.Contains(edge.From));
            reached = [.. onward.Select(edge => edge.To)];
        }

        return reached.Contains(JunctionCount - 1);
    }
}
