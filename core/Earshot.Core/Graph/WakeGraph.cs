namespace Earshot.Graph;

/// <summary>The decoding graph in which a wake phrase and a command may come in one breath.</summary>
/// <remarks>
/// The paths that spell the phrase are copied, and lead from the first state to a new one, "awake". That has the
/// same exits as the first, so the phrase may be repeated, and the rest of the graph is shared. The copies' states
/// are numbered between the first and the others, which keeps the last one last.
/// </remarks>
internal static class WakeGraph
{
    private const int Start = Composition.Start, Awake = Composition.End;

    /// <summary>A graph that allows what this one does, after the phrase said any number of times.</summary>
    public static DecodingGraph Build(DecodingGraph graph, int[] phrase)
    {
        List<ArcCopy> copies = Composition.Spell(graph, phrase, out int addedCount);
        int Moved(int graphState) => graphState == Start ? Start : graphState + addedCount;
        for (int arc = 0; arc < graph.Arcs.Length; arc++)
        {
            copies.Add(new ArcCopy(arc, Moved(graph.Arcs[arc].From), Moved(graph.Arcs[arc].To)));
        }

        foreach (ArcCopy exit in copies.FindAll(copy => copy.From == Start))
        {
            copies.Add(exit with { From = Awake, To = exit.To == Start ? Awake : exit.To });
        }

        return Composition.Assemble(graph, copies, graph.StateCount + addedCount);
    }
}
