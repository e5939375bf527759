using Earshot.CommandLine;
using Earshot.Graph;
using Earshot.Semantics;
using Earshot.Tools.Grammars.Networks;
using Earshot.Tools.Grammars.Text;

namespace Earshot.Tools.Grammars;

/// <summary>
/// A builder that numbers a grammar's words as they are read, and makes the grammar from their network.
/// </summary>
internal sealed class GrammarBuilder
{
    private readonly List<(string Word, Place Place)> _uses = [];

    /// <summary>The refusal of a grammar that passes <see cref="Limits.Arcs"/>.</summary>
    public static InputException TooLarge(Place place) => new(
        $"{place}: written out, the grammar passes the limit of {Limits.Arcs:N0} steps; make it smaller or split it");

    /// <summary>The label for an arc that reads this use of a word.</summary>
    public int Use(string word, Place place)
    {
        _uses.Add((word, place));
        return _uses.Count <= Limits.Arcs ? _uses.Count - 1 : throw TooLarge(place);
    }

    /// <param name="network">Trimmed, and with some word in it.</param>
    /// <param name="names">Of its intents and slots; null if it has none.</param>
    /// <param name="place">What to blame for its size.</param>
    public Grammar Build(Network network, IReadOnlyList<string>? names, Place place)
    {
        (string Word, Place Place)[] firstUses =
            [.. LabelsOf(network, ArcKind.Word).Select(use => _uses[use]).DistinctBy(use => use.Word)];
        if (firstUses.Length > CompiledGrammar.MaxWords)
        {
            throw new InputException(
                $"{firstUses[CompiledGrammar.MaxWords].Place}: the grammar passes the limit of "
                + $"{CompiledGrammar.MaxWords:N0} different words; make it smaller or split it");
        }

        Dictionary<string, int> numbers = firstUses.Index().ToDictionary(use => use.Item.Word, use => use.Index);
        network = network.Select(
            arc => arc.Kind == ArcKind.Word ? arc with { Label = numbers[_uses[arc.Label].Word] } : arc);
        return new Grammar(
            [.. firstUses.Select(use => use.Word)],
            [.. firstUses.Select(use => use.Place)],
            AcceptorOf(network) ?? throw TooLarge(place),
            names is null ? null : SemanticsOf(network, names));
    }

    private static IEnumerable<int> LabelsOf(Network network, params ArcKind[] kinds) =>
        network.Arcs.Where(arc => kinds.Contains(arc.Kind)).Select(arc => arc.Label).Distinct().Order();

    private static WordAcceptor? AcceptorOf(Network network)
    {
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

    private static SemanticGraph SemanticsOf(Network network, IReadOnlyList<string> names)
    {
        int[] used = [.. LabelsOf(network, ArcKind.Intent, ArcKind.CloseSlot)];
        network = network.Select(arc => arc with
        {
            Label = arc.Kind is ArcKind.Intent or ArcKind.CloseSlot ? Array.BinarySearch(used, arc.Label) : arc.Label,
            Cost = 0,
        });
        network = Minimizer.MergeInOrder(network.SkipEmptyArcs().SharePrefixes()).SkipEmptyArcs();
        return new SemanticGraph(
            network.StateCount,
            [.. Renumbered(network).Select(step =>
                new SemanticArc(step.From, step.Arc.To, step.Arc.Kind, step.Arc.Label))],
            [.. used.Select(label => names[label])]);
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
}
