using System.Runtime.CompilerServices;

namespace Earshot.Search;

/// <summary>
/// A word, a part of one, or a pause: a chain of nodes, each heard for one frame or more, from one junction to another.
/// </summary>
/// <param name="From">The junction where it starts.</param>
/// <param name="To">The junction where it ends.</param>
/// <param name="Word">The index of the word that it finishes, or <see cref="Pause"/>, or <see cref="Part"/>.</param>
/// <param name="NodeCount">The length of the chain. Nodes are numbered in the order of the edges.</param>
/// <param name="CostQ8">The cost of entering it.</param>
internal readonly record struct Edge(int From, int To, int Word, int NodeCount, int CostQ8)
{
    /// <summary>It returns to its own junction, which lies between words.</summary>
    public const int Pause = -1;

    /// <summary>The word goes on in another edge, so words that start alike can share this one.</summary>
    public const int Part = -2;
}

/// <summary>One step of a chain: the acoustic state heard in it, and the costs of its two ways on.</summary>
internal readonly record struct Node(ushort State, ushort StayCostQ8, ushort LeaveCostQ8);

/// <summary>
/// What may be said: any path from the first junction to the last. Only pauses lead to the first, and no
/// <see cref="Edge.Part"/> leads to the last.
/// </summary>
internal sealed class WordGraph
{
    public const int MaxJunctions = 1 << 20;
    public const int MaxNodes = 1 << 21;

    private readonly int[] _firstNodes;

    /// <summary>The edges' indices, in the order of the junctions that they leave.</summary>
    private readonly int[] _exits;

    private readonly int[] _firstExits;

    public WordGraph(int junctionCount, Edge[] edges, Node[] nodes)
    {
        Require.Within(nodes.Length, 1, MaxNodes, "number of nodes");
        Require.Within(junctionCount, 1, Math.Min(MaxJunctions, 2 * edges.Length), "number of junctions");
        _firstNodes = new int[edges.Length + 1];
        _firstExits = new int[junctionCount + 1];
        for (int i = 0; i < edges.Length; i++)
        {
            Edge edge = edges[i];
            Require.Within(edge.From, 0, junctionCount - 1, "edge");
            Require.Within(edge.To, 0, junctionCount - 1, "edge");
            Require.That(
                edge.Word == Edge.Pause ? edge.From == edge.To : edge.Word >= Edge.Part && edge.To > 0, "edge");
            Require.That(edge.Word != Edge.Part || edge.To < junctionCount - 1, "edge");
            Require.Within(edge.NodeCount, 1, nodes.Length - _firstNodes[i], "edge");
            Require.Within(edge.CostQ8, 0, ushort.MaxValue, "edge cost");
            _firstNodes[i + 1] = _firstNodes[i] + edge.NodeCount;
            _firstExits[edge.From]++;
        }

        Require.That(_firstNodes[^1] == nodes.Length, "number of nodes");
        for (int junction = 0; junction < junctionCount; junction++)
        {
            _firstExits[junction + 1] += _firstExits[junction];
        }

        _exits = new int[edges.Length];
        for (int i = edges.Length - 1; i >= 0; i--)
        {
            _exits[--_firstExits[edges[i].From]] = i;
        }

        JunctionCount = junctionCount;
        Edges = edges;
        Nodes = nodes;
    }

    public int JunctionCount { get; }

    public Edge[] Edges { get; }

    public Node[] Nodes { get; }

    public int FirstNodeOf(int edge) => _firstNodes[edge];

    /// <summary>The indices of the edges that start at a junction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> ExitsOf(int junction) =>
        _exits.AsSpan(_firstExits[junction], _firstExits[junction + 1] - _firstExits[junction]);

    /// <summary>Some path has exactly these words.</summary>
    /// <param name="words">Indices into the vocabulary.</param>
    public bool Allows(IEnumerable<int> words)
    {
        HashSet<int> reached = [0];
        foreach (int word in words)
        {
            List<int> within = [.. reached];
            HashSet<int> after = [];
            for (int i = 0; i < within.Count; i++)
            {
                foreach (int exit in ExitsOf(within[i]))
                {
                    if (Edges[exit].Word == word)
                    {
                        after.Add(Edges[exit].To);
                    }
                    else if (Edges[exit].Word == Edge.Part && reached.Add(Edges[exit].To))
                    {
                        within.Add(Edges[exit].To);
                    }
                }
            }

            reached = after;
        }

        return reached.Contains(JunctionCount - 1);
    }
}
