using Earshot.Serialization;

namespace Earshot.Semantics;

/// <summary>
/// A transducer from words to an intent, slots and values: the grammar as it was written, from its first state to its
/// last. The search runs on a graph that merges what sounds alike, and this one is asked afterwards what the words
/// mean.
/// </summary>
internal sealed class SemanticGraph
{
    public const int MaxStates = 1 << 20;
    private const string Tag = "MEAN", ValuesTag = "VALU";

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
    public SemanticGraph(int stateCount, SemanticArc[] arcs, string[] names, SlotValue[]? values = null)
    {
        (StateCount, Arcs, Names, Values) = (stateCount, arcs, names, values ?? []);
        Require.Within(stateCount, 2, MaxStates, "number of grammar states");
        Require.That(names.All(name => !name.Any(char.IsControl)), "name of an intent or slot");
        _firstArcs = new int[stateCount + 1];
        int previous = 0;
        foreach (SemanticArc arc in arcs)
        {
            Require.Within(arc.From, previous, stateCount - 1, "grammar step");
            Require.Within(arc.To, 0, stateCount - 1, "grammar step");
            Require.That(arc.Label >= 0 && HasGoodLabel(arc), "grammar step");
            _firstArcs[arc.From + 1]++;
            previous = arc.From;
        }

        for (int state = 0; state < stateCount; state++)
        {
            _firstArcs[state + 1] += _firstArcs[state];
        }
    }

    public int StateCount { get; }

    public SemanticArc[] Arcs { get; }

    public string[] Names { get; }

    public SlotValue[] Values { get; }

    public string[] Intents => field ??= NamesOf(ArcKind.Intent);

    public string[] Slots => field ??= NamesOf(ArcKind.CloseSlot);

    /// <summary>The oldest of a file that can hold it.</summary>
    public int FormatVersion => Array.Exists(Arcs, arc => arc.Kind > ArcKind.CloseSlot) ? 2 : 1;

    /// <summary>Null if the file has none.</summary>
    public static SemanticGraph? Read(SectionReader file) => file.Has(Tag)
        ? new(file[Tag].Int(), file[Tag].Array<SemanticArc>(), file[Tag].Strings(), ReadValues(file))
        : null;

    public void Write(SectionWriter file)
    {
        file.Section(Tag, () =>
        {
            file.Int(StateCount);
            file.Array(Arcs);
            file.Strings(Names);
        });
        if (Values.Length > 0)
        {
            file.Section(ValuesTag, () =>
            {
                file.Strings(Array.ConvertAll(Values, value => value.Text));
                file.Array(Array.ConvertAll(Values, value => (byte)(value.IsText ? 0 : 1)));
            });
        }
    }

    /// <summary>Null if no path has these words.</summary>
    /// <param name="words">Indices into the vocabulary.</param>
    /// <param name="intents">If given, a path must have one of these, in any letter case.</param>
    public Interpretation? Interpret(int[] words, IReadOnlyList<string> vocabulary, string[]? intents = null)
    {
        if (FindPath(words, intents, isWhole: true) is not List<int> path)
        {
            return null;
        }

        var filler = new SlotFiller(this, Array.ConvertAll(words, word => vocabulary[word]));
        foreach (int index in path)
        {
            filler.Take(Arcs[index]);
        }

        return filler.Finish();
    }

    /// <summary>Some phrase of one of the intents starts with these words.</summary>
    public bool Begins(int[] words, string[] intents) => FindPath(words, intents, isWhole: false) is not null;

    private static SlotValue[] ReadValues(SectionReader file)
    {
        (string[] texts, byte[] kinds) =
            file.Has(ValuesTag) ? (file[ValuesTag].Strings(), file[ValuesTag].Array<byte>()) : ([], []);
        Require.That(texts.Length == kinds.Length, "number of values");
        var values = new SlotValue[texts.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = kinds[i] == 0 ? SlotValue.OfText(texts[i]) : SlotValue.OfJson(texts[i]);
        }

        return values;
    }

    private bool HasGoodLabel(SemanticArc arc) => arc.Kind switch
    {
        ArcKind.Intent or ArcKind.CloseSlot => arc.Label < Names.Length,
        ArcKind.CloseValue or ArcKind.Constant => arc.Label < Values.Length,
        ArcKind.CloseNumber => arc.Label < Values.Length && DecimalScale.Parse(Values[arc.Label].Text) is not null,
        _ => arc.Kind is >= ArcKind.Empty and <= ArcKind.Void,
    };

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
    private List<int>? FindPath(int[] words, string[]? intents, bool isWhole)
    {
        (HashSet<long> met, List<int> path) = (_met ??= [], _path ??= []);
        met.Clear();
        met.Add(0);
        path.Clear();
        (int state, int next, int position) = (0, 0, 0);
        while ((isWhole && state != StateCount - 1) || position < words.Length)
        {
            if (next < _firstArcs[state + 1])
            {
                SemanticArc arc = Arcs[next++];
                int after = position + (arc.Kind == ArcKind.Word ? 1 : 0);
                bool fits = arc.Kind switch
                {
                    ArcKind.Word => position < words.Length && words[position] == arc.Label,
                    ArcKind.Intent => intents?.Contains(Names[arc.Label], StringComparer.OrdinalIgnoreCase) ?? true,
                    _ => arc.Kind != ArcKind.Void,
                };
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
