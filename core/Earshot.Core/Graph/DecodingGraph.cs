using System.Runtime.CompilerServices;

namespace Earshot.Graph;

/// <summary>
/// A word, a part of one, or a pause: a chain of nodes, each heard for one frame or more, from one junction to another.
/// </summary>
/// <param name="From">The junction where it starts.</param>
/// <param name="To">The junction where it ends.</param>
/// <param name="Word">The index of the word that it finishes, or <see cref="Pause"/>, or <see cref="Part"/>.</param>
/// <param name="HmmStateCount">The length of the chain. Nodes are numbered in the order of the edges.</param>
/// <param name="CostQ8">The cost of entering it.</param>
internal readonly record struct Arc(int From, int To, int Word, int HmmStateCount, int CostQ8)
{
    /// <summary>It returns to its own junction, which lies between words.</summary>
    public const int Pause = -1;

    /// <summary>The word goes on in another edge, so words that start alike can share this one.</summary>
    public const int Part = -2;
}

/// <summary>One step of a chain: the acoustic state heard in it, and the costs of its two ways on.</summary>
internal readonly record struct HmmState(ushort Pdf, ushort SelfLoopCostQ8, ushort ForwardCostQ8);

/// <summary>
/// What may be said: any path from the first junction to the last. Only pauses lead to the first, and no
/// <see cref="Arc.Part"/> leads to the last.
/// </summary>
internal sealed class DecodingGraph
{
    public const int MaxStates = 1 << 20;
    public const int MaxHmmStates = 1 << 21;

    private readonly int[] _firstHmmStates;

    /// <summary>The edges' indices, in the order of the junctions that they leave.</summary>
    private readonly int[] _exits;

    private readonly int[] _firstExits;

    public DecodingGraph(int graphStateCount, Arc[] arcs, HmmState[] hmmStates)
    {
        Require.Within(hmmStates.Length, 1, MaxHmmStates, "number of nodes");
        Require.Within(graphStateCount, 1, Math.Min(MaxStates, 2 * arcs.Length), "number of junctions");
        _firstHmmStates = new int[arcs.Length + 1];
        _firstExits = new int[graphStateCount + 1];
        for (int i = 0; i < arcs.Length; i++)
        {
            Arc arc = arcs[i];
            Require.Within(arc.From, 0, graphStateCount - 1, "edge");
            Require.Within(arc.To, 0, graphStateCount - 1, "edge");
            Require.That(
                arc.Word == Arc.Pause ? arc.From == arc.To : arc.Word >= Arc.Part && arc.To > 0, "edge");
            Require.That(arc.Word != Arc.Part || arc.To < graphStateCount - 1, "edge");
            Require.Within(arc.HmmStateCount, 1, hmmStates.Length - _firstHmmStates[i], "edge");
            Require.Within(arc.CostQ8, 0, ushort.MaxValue, "edge cost");
            _firstHmmStates[i + 1] = _firstHmmStates[i] + arc.HmmStateCount;
            _firstExits[arc.From]++;
        }

        Require.That(_firstHmmStates[^1] == hmmStates.Length, "number of nodes");
        for (int graphState = 0; graphState < graphStateCount; graphState++)
        {
            _firstExits[graphState + 1] += _firstExits[graphState];
        }

        _exits = new int[arcs.Length];
        for (int i = arcs.Length - 1; i >= 0; i--)
        {
            _exits[--_firstExits[arcs[i].From]] = i;
        }

        StateCount = graphStateCount;
        Arcs = arcs;
        HmmStates = hmmStates;
    }

    public int StateCount { get; }

    public Arc[] Arcs { get; }

    public HmmState[] HmmStates { get; }

    public int FirstHmmStateOf(int arc) => _firstHmmStates[arc];

    /// <summary>The indices of the edges that start at a junction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> ArcsFrom(int graphState) =>
        _exits.AsSpan(_firstExits[graphState], _firstExits[graphState + 1] - _firstExits[graphState]);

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
                foreach (int exit in ArcsFrom(within[i]))
                {
                    if (Arcs[exit].Word == word)
                    {
                        after.Add(Arcs[exit].To);
                    }
                    else if (Arcs[exit].Word == Arc.Part && reached.Add(Arcs[exit].To))
                    {
                        within.Add(Arcs[exit].To);
                    }
                }
            }

            reached = after;
        }

        return reached.Contains(StateCount - 1);
    }
}
