namespace Earshot.Graph;

/// <summary>An arc of an old graph, by its index, between states of a new one.</summary>
internal sealed record ArcCopy(int Arc, int From, int To);

/// <summary>
/// Composition of a decoding graph with a phrase: a state for each one that is reached with each number of its words.
/// </summary>
internal static class Composition
{
    public const int Start = 0, End = 1;

    /// <summary>Some path has exactly these words, which are indices into the vocabulary.</summary>
    public static bool Allows(this DecodingGraph graph, int[] phrase) =>
        Spell(graph, phrase, out _).Exists(copy => copy.To == End);

    /// <summary>The paths that say a phrase which the graph allows: the numerator graph of its transcript.</summary>
    public static DecodingGraph Restrict(this DecodingGraph graph, int[] phrase)
    {
        List<ArcCopy> copies = Spell(graph, phrase, out int last);
        foreach ((int old, int own) in (ReadOnlySpan<(int, int)>)[(0, Start), (graph.StateCount - 1, End)])
        {
            int[] pauses = Array.FindAll([.. graph.ArcsFrom(old)], arc => graph.Arcs[arc].Word == Arc.Pause);
            copies.AddRange(Array.ConvertAll(pauses, arc => new ArcCopy(arc, own, own)));
        }

        int Moved(int state) => state == End ? last : state == last ? End : state;
        return Assemble(graph, copies.ConvertAll(c => new ArcCopy(c.Arc, Moved(c.From), Moved(c.To))), last + 1);
    }

    /// <summary>The arcs from <see cref="Start"/> to <see cref="End"/> that say a phrase, less outer pauses.</summary>
    /// <param name="addedCount">Their states, besides the start.</param>
    public static List<ArcCopy> Spell(DecodingGraph graph, int[] phrase, out int addedCount)
    {
        List<ArcCopy> copies = [];
        int last = graph.StateCount - 1, count = End + 1;
        Dictionary<int, int> before = new() { [Start] = Start };
        for (int position = 0; position < phrase.Length; position++)
        {
            Dictionary<int, int> after = position == phrase.Length - 1 ? new() { [last] = End } : [];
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

                    copies.Add(new ArcCopy(exit, before[arc.From], to));
                }
            }

            before = after;
        }

        return Prune(copies, out addedCount);
    }

    public static DecodingGraph Assemble(DecodingGraph graph, List<ArcCopy> copies, int graphStateCount)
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

    /// <summary>Keeps what leads to <see cref="End"/>, and numbers its states without gaps.</summary>
    private static List<ArcCopy> Prune(List<ArcCopy> copies, out int addedCount)
    {
        Dictionary<int, int> numbers = new() { [Start] = Start, [End] = End };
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
}
