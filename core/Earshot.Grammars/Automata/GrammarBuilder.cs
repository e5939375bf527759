using Earshot.Graph;
using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Automata;

/// <summary>
/// A builder that numbers a grammar's words, names and values as they are met, and makes the grammar from their
/// network.
/// </summary>
internal sealed class GrammarBuilder
{
    private readonly List<WordUse> _uses = [];
    private readonly OrderedDictionary<string, int> _names = [];
    private readonly OrderedDictionary<SlotValue, int> _values = [];
    private readonly HashSet<string> _listSlots = [];

    /// <summary>The refusal of a grammar that passes <see cref="Limits.Arcs"/>.</summary>
    public static InputException TooLarge(Place place) => new(
        $"{place}: written out, the grammar passes the limit of {Limits.Arcs:N0} steps; make it smaller or split it");

    /// <summary>The label for an arc that reads this use of a word.</summary>
    /// <param name="order">Its rank in the text.</param>
    public int Use(string word, Place place, int order, bool isListed)
    {
        _uses.Add(new WordUse(word, place, isListed ? (1L << 32) + order : order));
        return _uses.Count - 1;
    }

    /// <summary>That of an intent or a slot.</summary>
    public int LabelOf(string name) => _names.TryAdd(name, _names.Count) ? _names.Count - 1 : _names[name];

    public int LabelOf(SlotValue value) => _values.TryAdd(value, _values.Count) ? _values.Count - 1 : _values[value];

    public void NoteListSlot(string name) => _listSlots.Add(name);

    /// <param name="network">Trimmed.</param>
    /// <param name="place">What to blame for its size.</param>
    public FiniteStateGrammar Build(Network network, bool hasSemantics, Place place)
    {
        WordUse[] firstUses =
        [
            .. Array.ConvertAll(LabelsOf(network, _uses.Count, ArcKind.Word), use => _uses[use])
                .OrderBy(use => use.Rank)
                .DistinctBy(use => use.Word),
        ];
        if (firstUses.Length > CompiledGrammar.MaxWords)
        {
            throw new InputException(
                $"{firstUses[CompiledGrammar.MaxWords].Place}: the grammar passes the limit of "
                + $"{CompiledGrammar.MaxWords:N0} different words; make it smaller or split it");
        }

        Dictionary<string, int> numbers = [];
        Array.ForEach(firstUses, use => numbers[use.Word] = numbers.Count);
        network = network.Select(
            arc => arc.Kind == ArcKind.Word ? arc with { Label = numbers[_uses[arc.Label].Word] } : arc);
        return new FiniteStateGrammar(
            Array.ConvertAll(firstUses, use => use.Word),
            Array.ConvertAll(firstUses, use => use.Place),
            AcceptorOf(network) ?? throw TooLarge(place),
            hasSemantics ? SemanticsOf(network) : null)
        {
            ListedCount = firstUses.Count(use => use.Rank > int.MaxValue),
            ListSlots = [.. _listSlots],
        };
    }

    /// <summary>Those under a count that arcs of some kinds have, in rising order.</summary>
    private static int[] LabelsOf(Network network, int count, params ArcKind[] kinds)
    {
        bool[] isUsed = new bool[count];
        foreach (NetworkArc arc in network.Arcs)
        {
            if (kinds.AsSpan().Contains(arc.Kind))
            {
                isUsed[arc.Label] = true;
            }
        }

        return [.. Enumerable.Range(0, count).Where(label => isUsed[label])];
    }

    private static WordAcceptor? AcceptorOf(Network network)
    {
        if (network.Arcs.Any(arc => arc.Kind == ArcKind.Void))
        {
            Network whole = network;
            network = whole.Rebuild(state => whole[state].FindAll(arc => arc.Kind != ArcKind.Void)).Trim();
        }

        network = network.Select(arc => arc.Kind == ArcKind.Word ? arc : new NetworkArc(arc.To, Cost: arc.Cost));
        network = network.SkipEmptyArcs();
        Network? plain = Determinizer.Determinize(network) ?? Determinizer.RemoveEmptyArcs(network)?.SharePrefixes();
        if (plain is null)
        {
            return null;
        }

        network = Minimizer.Minimize(plain);
        List<WordArc> arcs = [];
        float[] endCosts = [.. Enumerable.Repeat(float.PositiveInfinity, network.StateCount - 1)];
        foreach ((int from, NetworkArc arc) in Renumbered(network))
        {
            if (arc.Kind == ArcKind.Word)
            {
                arcs.Add(new WordArc(from, arc.To, arc.Label, (float)arc.Cost));
            }
            else
            {
                endCosts[from] = Math.Min(endCosts[from], (float)arc.Cost);
            }
        }

        return new WordAcceptor([.. arcs], endCosts);
    }

    private SemanticGraph SemanticsOf(Network network)
    {
        int[] names = LabelsOf(network, _names.Count, ArcKind.Intent, ArcKind.CloseSlot);
        int[] values = LabelsOf(network, _values.Count, ArcKind.CloseValue, ArcKind.CloseNumber, ArcKind.Constant);
        network = network.Select(arc => arc with
        {
            Label = arc.Kind switch
            {
                ArcKind.Intent or ArcKind.CloseSlot => Array.BinarySearch(names, arc.Label),
                ArcKind.CloseValue or ArcKind.CloseNumber or ArcKind.Constant => Array.BinarySearch(values, arc.Label),
                _ => arc.Label,
            },
            Cost = 0,
        });
        network = Minimizer.MergeInOrder(network.SkipEmptyArcs().SharePrefixes()).SkipEmptyArcs();
        return new SemanticGraph(
            network.StateCount,
            [.. Renumbered(network).Select(step =>
                new SemanticArc(step.From, step.Arc.To, step.Arc.Kind, step.Arc.Label))],
            Array.ConvertAll(names, label => _names.GetAt(label).Key),
            Array.ConvertAll(values, label => _values.GetAt(label).Key));
    }

    /// <summary>All arcs in the order of their first states, with the end moved behind the other states.</summary>
    private static IEnumerable<(int From, NetworkArc Arc)> Renumbered(Network network)
    {
        int NumberOf(int state) => state switch
        {
            Network.Start => 0,
            Network.End => network.StateCount - 1,
            _ => state - 1,
        };

        return Enumerable.Range(0, network.StateCount).SelectMany(
            state => network[state], (state, arc) => (NumberOf(state), arc with { To = NumberOf(arc.To) }));
    }

    /// <param name="Rank">The words of lists come after all others.</param>
    private sealed record WordUse(string Word, Place Place, long Rank);
}
