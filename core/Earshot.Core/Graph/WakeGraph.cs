namespace Earshot.Graph;

/// <summary>The decoding graph in which a wake phrase and a command may come in one breath.</summary>
/// <remarks>
/// The paths that spell the phrase are copied, and lead from the first state to a new one, "awake". That has the
/// same exits as the first, so the phrase may be repeated, and the rest of the graph is shared. The copies' states
/// are numbered between the first and the others, which keeps the last one last.
/// </remarks>
internal static class WakeGraph
{
    private const int Start = 0, Awake = 1;

    /// <summary>A graph that allows what this one does, after the phrase said any number of times.</summary>
    /// <param name="graph">It allows the phrase.</param>
    /// <param name="phrase">Indices into the vocabulary.</param>
    public static DecodingGraph Build(DecodingGraph graph, int[] phrase)
    {
        List<Copy> copies = Prune(Spell(graph, phrase), out int addedCount);
        int Moved(int graphState) => graphState == Start ? Start : graphState + addedCount;
        for (int arc = 0; arc < graph.Arcs.Length; arc++)
        {
            copies.Add(new Copy(arc, Moved(graph.Arcs[arc].From), Moved(graph.Arcs[arc].To)));
        }

        foreach (Copy exit in copies.FindAll(copy => copy.From == Start))
        {
            copies.Add(exit with { From = Awake, To = exit.To == Start ? Awake : exit.To });
        }

        return Assemble(graph, copies, graph.StateCount + addedCount);
    }

    /// <summary>
    /// The product of the graph and the phrase: a state for each one that is reached with each number of its words.
    /// </summary>
    private static List<Copy> Spell(DecodingGraph graph, int[] phrase)
    {
        List<Copy> copies = [];
        int last = graph.StateCount - 1, count = Awake + 1;
        Dictionary<int, int> before = new() { [Start] = Start };
        for (int position = 0; position < phrase.Length; position++)
        {
            Dictionary<int, int> after = position == phrase.Length - 1 ? new() { [last] = Awake } : [];
            List<int> graphStates = [.. before.Keys];
            for (int i = 0; i < graphStates.Count; i++)
            {
                foreach (int exit in graph.ArcsFrom(graphStates[i]))
                {
                    Arc arc = graph.Arcs[exit];
                    bool endsWord = arc.Word == phrase[position];
                    bool isInnerPause = arc.Word == Arc.Pause && arc.From != Start;
                    if (!endsWord && !isInnerPause && arc.Word != Arc.Part)
                    {
                        continue;
                    }

                    Dictionary<int, int> numbers = endsWord ? after : before;
                    if (!numbers.TryGetValue(arc.To, out int to))
                    {
                        numbers[arc.To] = to = count++;
                        if (!endsWord)
                        {
                            graphStates.Add(arc.To);
                        }
                    }

                    copies.Add(new Copy(exit, before[arc.From], to));
                }
            }

            before = after;
        }

        return copies;
    }

    /// <summary>Keeps what leads to <see cref="Awake"/>, and numbers its states without gaps.</summary>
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

    private static DecodingGraph Assemble(DecodingGraph graph, List<Copy> copies, int graphStateCount)
    {
        var arcs = new Arc[copies.Count];
        long hmmStateCount = 0;
        for (int i = 0; i < arcs.Length; i++)
        {
            arcs[i] = graph.Arcs[copies[i].Arc] with { From = copies[i].From, To = copies[i].To };
            hmmStateCount += arcs[i].HmmStateCount;
        }

        if (hmmStateCount > DecodingGraph.MaxHmmStates || graphStateCount > DecodingGraph.MaxStates)
        {
            throw new ModelFormatException("with a wake phrase, the model's grammar is too large; make it smaller");
        }

        var hmmStates = new HmmState[hmmStateCount];
        for (int i = 0, first = 0; i < arcs.Length; first += arcs[i++].HmmStateCount)
        {
            Array.Copy(graph.HmmStates, graph.FirstHmmStateOf(copies[i].Arc), hmmStates, first, arcs[i].HmmStateCount);
        }

        return new DecodingGraph(graphStateCount, arcs, hmmStates);
    }

    /// <summary>An arc of the old graph, by its index, between states of the new one.</summary>
    private sealed record Copy(int Arc, int From, int To);
}
