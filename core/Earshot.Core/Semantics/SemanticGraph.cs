using System.Collections.ObjectModel;
using Earshot.Serialization;

namespace Earshot.Semantics;

/// <summary>
/// A transducer from words to an intent and slots: the grammar as it was written, from its first state to its last. The
/// search runs on a graph that merges what sounds alike, and this one is asked afterwards what the words mean.
/// </summary>
internal sealed class SemanticGraph
{
    public const int MaxStates = 1 << 20;
    private const string Tag = "MEAN";

    /// <summary>The workspace of <see cref="FindPath"/>, which the verifier calls for each word of a result.</summary>
    [ThreadStatic]
    private static HashSet<long>? _met;

    [ThreadStatic]
    private static List<int>? _path;

    /// <summary>Where each state's steps start, and where the last one's end.</summary>
    private readonly int[] _firstArcs;

    /// <param name="stateCount">Paths start at 0 and end at the highest.</param>
    /// <param name="arcs">In the order of their first states. Of two readings, the earlier step wins.</param>
    /// <param name="names">Of the intents and slots.</param>
    public SemanticGraph(int stateCount, SemanticArc[] arcs, string[] names)
    {
        Require.Within(stateCount, 2, MaxStates, "number of grammar states");
        Require.That(names.All(name => !name.Any(char.IsControl)), "name of an intent or slot");
        _firstArcs = new int[stateCount + 1];
        int previous = 0;
        foreach (SemanticArc arc in arcs)
        {
            Require.Within(arc.From, previous, stateCount - 1, "grammar step");
            Require.Within(arc.To, 0, stateCount - 1, "grammar step");
            Require.That(arc.Kind is >= ArcKind.Empty and <= ArcKind.CloseSlot && arc.Label >= 0, "grammar step");
            Require.That(
                arc.Kind is not (ArcKind.Intent or ArcKind.CloseSlot) || arc.Label < names.Length, "grammar step");
            _firstArcs[arc.From + 1]++;
            previous = arc.From;
        }

        for (int state = 0; state < stateCount; state++)
        {
            _firstArcs[state + 1] += _firstArcs[state];
        }

        StateCount = stateCount;
        Arcs = arcs;
        Names = names;
    }

    public int StateCount { get; }

    public SemanticArc[] Arcs { get; }

    public string[] Names { get; }

    public string[] Intents => field ??= NamesOf(ArcKind.Intent);

    public string[] Slots => field ??= NamesOf(ArcKind.CloseSlot);

    /// <summary>Null if the file has none.</summary>
    public static SemanticGraph? Read(SectionReader file) => file.Has(Tag)
        ? new SemanticGraph(file[Tag].Int(), file[Tag].Array<SemanticArc>(), file[Tag].Strings())
        : null;

    public void Write(SectionWriter file) => file.Section(Tag, () =>
    {
        file.Int(StateCount);
        file.Array(Arcs);
        file.Strings(Names);
    });

    /// <summary>
    /// Null if no path has these words. A slot with no words is left out, one that is filled again grows, and one
    /// within another of its name adds nothing.
    /// </summary>
    /// <param name="words">Indices into the vocabulary.</param>
    public Interpretation? Interpret(int[] words, IReadOnlyList<string> vocabulary)
    {
        if (FindPath(words) is not List<int> path)
        {
            return null;
        }

        (string? intent, int position) = (null, 0);

        // Each slot has a place for every word of the phrase, and fills those that it covers.
        Dictionary<string, string?[]> covered = [];
        string[] spoken = Array.ConvertAll(words, word => vocabulary[word]);
        List<int> openings = [];
        foreach (int index in path)
        {
            SemanticArc arc = Arcs[index];
            position += arc.Kind == ArcKind.Word ? 1 : 0;
            intent = arc.Kind == ArcKind.Intent ? Names[arc.Label] : intent;
            if (arc.Kind == ArcKind.OpenSlot)
            {
                openings.Add(position);
            }
            else if (arc.Kind == ArcKind.CloseSlot && openings is [.., int opening])
            {
                openings.RemoveAt(openings.Count - 1);
                if (opening < position)
                {
                    covered.TryAdd(Names[arc.Label], new string?[words.Length]);
                    Array.Copy(spoken, opening, covered[Names[arc.Label]], opening, position - opening);
                }
            }
        }

        Dictionary<string, string> slots = [];
        List<int[]> slotWords = [];
        foreach ((string name, string?[] places) in covered)
        {
            slots[name] = string.Join(' ', Array.FindAll(places, word => word is not null));
            slotWords.Add(new int[places.Length - places.AsSpan().Count((string?)null)]);
            for (int place = 0, count = 0; place < places.Length; place++)
            {
                if (places[place] is not null)
                {
                    slotWords[^1][count++] = place;
                }
            }
        }

        return new Interpretation(intent ?? string.Join(' ', spoken), new ReadOnlyDictionary<string, string>(slots))
        {
            SlotWords = [.. slotWords],
        };
    }

    private string[] NamesOf(ArcKind kind)
    {
        bool[] isUsed = new bool[Names.Length];
        foreach (SemanticArc arc in Array.FindAll(Arcs, arc => arc.Kind == kind))
        {
            isUsed[arc.Label] = true;
        }

        return [.. Names.Where((_, label) => isUsed[label])];
    }

    /// <summary>Depth first, meeting each state at most once for each position in the words.</summary>
    private List<int>? FindPath(int[] words)
    {
        (HashSet<long> met, List<int> path) = (_met ??= [], _path ??= []);
        met.Clear();
        met.Add(0);
        path.Clear();
        (int state, int next, int position) = (0, 0, 0);
        while (state != StateCount - 1 || position < words.Length)
        {
            if (next < _firstArcs[state + 1])
            {
                SemanticArc arc = Arcs[next++];
                int after = position + (arc.Kind == ArcKind.Word ? 1 : 0);
                bool fits = after == position || (position < words.Length && words[position] == arc.Label);
                if (fits && met.Add((long)after * StateCount + arc.To))
                {
                    path.Add(next - 1);
                    (state, next, position) = (arc.To, _firstArcs[arc.To], after);
                }
            }
            else if (path is [.., int last])
            {
                path.RemoveAt(path.Count - 1);
                (state, next) = (Arcs[last].From, last + 1);
                position -= Arcs[last].Kind == ArcKind.Word ? 1 : 0;
            }
            else
            {
                return null;
            }
        }

        return path;
    }
}
