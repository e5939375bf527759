using Earshot.Semantics;

namespace Earshot.Automata;

/// <summary>
/// A grammar as a weighted finite-state automaton, in any stage between its text and its acceptor. Phrases are the
/// paths from <see cref="Start"/>, which no arc enters, to <see cref="End"/>, which no arc leaves. A state's arcs are
/// in the order of preference.
/// </summary>
internal sealed class Network
{
    public const int Start = 0;
    public const int End = 1;

    private readonly List<List<NetworkArc>> _arcs = [[], []];

    public int StateCount => _arcs.Count;

    public IEnumerable<NetworkArc> Arcs => _arcs.SelectMany(arcs => arcs);

    /// <summary>The arcs that leave a state.</summary>
    public List<NetworkArc> this[int state] => _arcs[state];

    /// <summary>The number of a new state with these arcs.</summary>
    public int Add(params ReadOnlySpan<NetworkArc> arcs)
    {
        _arcs.Add([.. arcs]);
        return _arcs.Count - 1;
    }

    /// <summary>A copy with each arc changed.</summary>
    public Network Select(Func<NetworkArc, NetworkArc> change) => Rebuild(state => _arcs[state], change);

    /// <summary>A copy with only what lies on some path from the start to the end.</summary>
    public Network Trim()
    {
        bool[] ending = Reaching([End]);
        Predicate<NetworkArc> isLive = arc => ending[arc.To];
        return Rebuild(state => _arcs[state].FindAll(isLive));
    }

    /// <summary>A copy in which states have the given arcs. Those that are then out of reach are left out.</summary>
    /// <param name="arcsOf">Is asked once for each state, after some state that leads to it.</param>
    /// <param name="change">Is applied to each of those arcs.</param>
    public Network Rebuild(Func<int, List<NetworkArc>> arcsOf, Func<NetworkArc, NetworkArc>? change = null)
    {
        var copy = new Network();
        List<int> originals = [Start, End];

        // Zero stands for a state not yet met, since no arc enters the start.
        int[] numbers = new int[StateCount];
        numbers[End] = End;
        for (int state = 0; state < originals.Count; state++)
        {
            List<NetworkArc> arcs = arcsOf(originals[state]);
            copy[state].Capacity = arcs.Count;
            foreach (NetworkArc original in arcs)
            {
                NetworkArc arc = change?.Invoke(original) ?? original;
                if (numbers[arc.To] == 0)
                {
                    numbers[arc.To] = copy.Add();
                    originals.Add(arc.To);
                }

                copy[state].Add(arc with { To = numbers[arc.To] });
            }
        }

        return copy;
    }

    /// <summary>For each state, the arcs that enter it, turned round.</summary>
    public NetworkArc[][] Reverse()
    {
        int[] left = CountEntries();
        NetworkArc[][] reverse = Array.ConvertAll(left, count => new NetworkArc[count]);
        for (int state = 0; state < StateCount; state++)
        {
            foreach (NetworkArc arc in _arcs[state])
            {
                reverse[arc.To][--left[arc.To]] = arc with { To = state };
            }
        }

        return reverse;
    }

    /// <summary>For each state, how many arcs enter it.</summary>
    public int[] CountEntries()
    {
        int[] counts = new int[StateCount];
        foreach (List<NetworkArc> arcs in _arcs)
        {
            foreach (NetworkArc arc in arcs)
            {
                counts[arc.To]++;
            }
        }

        return counts;
    }

    /// <summary>For each state, whether some path from it reads a word, or will once a list has items.</summary>
    public bool[] ReachingWords() => Reaching(Enumerable.Range(0, StateCount)
        .Where(state => _arcs[state].Exists(arc => arc.Kind is ArcKind.Word or ArcKind.Void)));

    private bool[] Reaching(IEnumerable<int> goals)
    {
        NetworkArc[][] reverse = Reverse();
        bool[] reaching = new bool[StateCount];
        Stack<int> pending = new(goals);
        while (pending.TryPop(out int state))
        {
            if (!reaching[state])
            {
                reaching[state] = true;
                foreach (NetworkArc arc in reverse[state])
                {
                    pending.Push(arc.To);
                }
            }
        }

        return reaching;
    }
}
