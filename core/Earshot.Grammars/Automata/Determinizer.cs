using System.Runtime.InteropServices;
using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Automata;

/// <summary>
/// Weighted determinisation by the subset construction (Mohri, 1997). Each new state stands for the states that some
/// words lead to, with what each costs beyond the cheapest. In the result the only empty arcs lead to the end, and none
/// of them from the start: the empty phrase is dropped.
/// </summary>
internal sealed class Determinizer
{
    /// <summary>Arcs followed before giving up: about a second's work.</summary>
    private const int MaxWork = 10 * Limits.Arcs;

    private readonly Network _source;
    private readonly Network _result = new();
    private readonly List<NetworkArc[]> _subsets = [[new NetworkArc(Network.Start)], []];
    private readonly Dictionary<NetworkArc[], int> _numbers = new(ArcsComparer.Instance);
    private readonly PriorityQueue<int, double> _pending = new();

    /// <summary>For each state of the source, one more than the last new state that reached it.</summary>
    private readonly int[] _reachedBy;

    private int _work;

    private Determinizer(Network source)
    {
        _source = source;
        _reachedBy = new int[source.StateCount];
    }

    /// <summary>
    /// Null if it would blow up. Real grammars gain few states or none, while a loop can double them with each word
    /// after it, and loops with weights can add them for ever.
    /// </summary>
    /// <param name="network">Trimmed, and with words and empty arcs alone.</param>
    public static Network? Determinize(Network network) =>
        new Determinizer(network).Run(joinsArcs: true, maxStates: 4 * network.StateCount + 1000);

    /// <summary>Leaves the arcs of one word apart, and so adds no state. Null if the arcs are too many.</summary>
    /// <param name="network">Trimmed, and with words and empty arcs alone.</param>
    public static Network? RemoveEmptyArcs(Network network) =>
        new Determinizer(network).Run(joinsArcs: false, maxStates: int.MaxValue);

    private Network? Run(bool joinsArcs, int maxStates)
    {
        int arcCount = 0;
        for (int state = 0; state < _subsets.Count; state++)
        {
            List<NetworkArc> words = Close(state);
            words.Sort((a, b) => (a.Label, a.To, a.Cost).CompareTo((b.Label, b.To, b.Cost)));
            for (int first = 0, last = 0; first < words.Count; first = last)
            {
                while (last < words.Count && words[last].Label == words[first].Label
                    && (joinsArcs || words[last].To == words[first].To))
                {
                    last++;
                }

                _result[state].Add(Join(CollectionsMarshal.AsSpan(words)[first..last]));
            }

            arcCount += _result[state].Count;
            if (arcCount > Limits.Arcs || _subsets.Count > maxStates || _work > MaxWork)
            {
                return null;
            }
        }

        return _result;
    }

    /// <summary>Follows empty arcs, cheapest first. Gives the state its ending, and returns the words ahead.</summary>
    private List<NetworkArc> Close(int state)
    {
        List<NetworkArc> words = [];
        foreach (NetworkArc member in _subsets[state])
        {
            _pending.Enqueue(member.To, member.Cost);
        }

        while (_pending.TryDequeue(out int reached, out double cost))
        {
            if (_reachedBy[reached] == state + 1)
            {
                continue;
            }

            _reachedBy[reached] = state + 1;
            _work += _source[reached].Count;
            if (reached == Network.End && state != Network.Start)
            {
                _result[state].Add(new NetworkArc(Network.End, Cost: cost));
            }

            foreach (NetworkArc arc in _source[reached])
            {
                if (arc.Kind == ArcKind.Word)
                {
                    words.Add(arc with { Cost = cost + arc.Cost });
                }
                else
                {
                    _pending.Enqueue(arc.To, cost + arc.Cost);
                }
            }
        }

        return words;
    }

    /// <summary>One arc for several of the same word, which are sorted by state and then by cost.</summary>
    private NetworkArc Join(ReadOnlySpan<NetworkArc> arcs)
    {
        double least = double.PositiveInfinity;
        foreach (NetworkArc arc in arcs)
        {
            least = Math.Min(least, arc.Cost);
        }

        List<NetworkArc> members = new(arcs.Length);
        foreach (NetworkArc arc in arcs)
        {
            if (members.Count == 0 || members[^1].To != arc.To)
            {
                members.Add(new NetworkArc(arc.To, Cost: arc.Cost - least));
            }
        }

        NetworkArc[] subset = [.. members];
        if (!_numbers.TryGetValue(subset, out int number))
        {
            number = _numbers[subset] = _result.Add();
            _subsets.Add(subset);
        }

        return arcs[0] with { To = number, Cost = least };
    }
}
