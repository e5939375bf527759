using Earshot.Search;

namespace Earshot.Waking;

/// <summary>Lets a wake phrase and a command come in one breath.</summary>
/// <remarks>
/// The paths that spell the phrase are copied, and lead from the first junction to a new one, "awake". That has the
/// same exits as the first, so the phrase may be repeated, and the rest of the graph is shared. The copies' junctions
/// are numbered between the first and the others, which keeps the last one last.
/// </remarks>
internal static class WakeGraph
{
    private const int Start = 0, Awake = 1;

    /// <summary>A graph that allows what this one does, after the phrase said any number of times.</summary>
    /// <param name="graph">It allows the phrase.</param>
    /// <param name="phrase">Indices into the vocabulary.</param>
    public static WordGraph Build(WordGraph graph, int[] phrase)
    {
        List<Copy> copies = Prune(Spell(graph, phrase), out int addedCount);
        int Moved(int junction) => junction == Start ? Start : junction + addedCount;
        for (int edge = 0; edge < graph.Edges.Length; edge++)
        {
            copies.Add(new Copy(edge, Moved(graph.Edges[edge].From), Moved(graph.Edges[edge].To)));
        }

        foreach (Copy exit in copies.FindAll(copy => copy.From == Start))
        {
            copies.Add(exit with { From = Awake, To = exit.To == Start ? Awake : exit.To });
        }

        return Assemble(graph, copies, graph.JunctionCount + addedCount);
    }

    /// <summary>
    /// The product of the graph and the phrase: a junction for each one that is reached with each number of its words.
    /// </summary>
    private static List<Copy> Spell(WordGraph graph, int[] phrase)
    {
        List<Copy> copies = [];
        int last = graph.JunctionCount - 1, count = Awake + 1;
        Dictionary<int, int> before = new() { [Start] = Start };
        for (int position = 0; position < phrase.Length; position++)
        {
            Dictionary<int, int> after = position == phrase.Length - 1 ? new() { [last] = Awake } : [];
            List<int> junctions = [.. before.Keys];
            for (int i = 0; i < junctions.Count; i++)
            {
                foreach (int exit in graph.ExitsOf(junctions[i]))
                {
                    Edge edge = graph.Edges[exit];
                    bool endsWord = edge.Word == phrase[position];
                    bool isInnerPause = edge.Word == Edge.Pause && edge.From != Start;
                    if (!endsWord && !isInnerPause && edge.Word != Edge.Part)
                    {
                        continue;
                    }

                    Dictionary<int, int> numbers = endsWord ? after : before;
                    if (!numbers.TryGetValue(edge.To, out int to))
                    {
                        numbers[edge.To] = to = count++;
                        if (!endsWord)
                        {
                            junctions.Add(edge.To);
                        }
                    }

                    copies.Add(new Copy(exit, before[edge.From], to));
                }
            }

            before = after;
        }

        return copies;
    }

    /// <summary>Keeps what leads to <see cref="Awake"/>, and numbers its junctions without gaps.</summary>
    private static List<Copy> Prune(List<Copy> copies, out int addedCount)
    {
        Dictionary<int, int> numbers = new() { [Start] = Start, [Awake] = Awake };
        for (bool hasGrown = true; hasGrown;)
        {
            // The copies were made going forward, so few passes are needed going back.
            hasGrown = false;
            for (int i = copies.Count - 1; i >= 0; i--)
            {
                hasGrown |= numbers.ContainsKey(copies[i].To) && numbers.TryAdd(copies[i].From, numbers.Count);
            }
        }

        addedCount = numbers.Count - 1;
        return copies.FindAll(copy => numbers.ContainsKey(copy.To))
            .ConvertAll(copy => copy with { From = numbers[copy.From], To = numbers[copy.To] });
    }

    private static WordGraph Assemble(WordGraph graph, List<Copy> copies, int junctionCount)
    {
        var edges = new Edge[copies.Count];
        long nodeCount = 0;
        for (int i = 0; i < edges.Length; i++)
        {
            edges[i] = graph.Edges[copies[i].Edge] with { From = copies[i].From, To = copies[i].To };
            nodeCount += edges[i].NodeCount;
        }

        if (nodeCount > WordGraph.MaxNodes || junctionCount > WordGraph.MaxJunctions)
        {
            throw new ModelFormatException("with a wake phrase, the model's grammar is too large; make it smaller");
        }

        var nodes = new Node[nodeCount];
        for (int i = 0, first = 0; i < edges.Length; first += edges[i++].NodeCount)
        {
            Array.Copy(graph.Nodes, graph.FirstNodeOf(copies[i].Edge), nodes, first, edges[i].NodeCount);
        }

        return new WordGraph(junctionCount, edges, nodes);
    }

    /// <summary>An edge of the old graph, by its index, between junctions of the new one.</summary>
    private sealed record Copy(int Edge, int From, int To);
}
