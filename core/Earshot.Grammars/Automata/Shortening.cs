using Earshot.Semantics;

namespace Earshot.Automata;

/// <summary>
/// Epsilon removal by rewrites that never add an arc, and that keep the paths of a trimmed network, their costs and
/// their order of preference.
/// </summary>
internal static class Shortening
{
    /// <summary>Removes the empty arcs that can go without any other arc being copied.</summary>
    public static Network SkipEmptyArcs(this Network network) =>
        network.Arcs.Any(IsEmpty) ? network.BypassCorridors().AbsorbPrivateStates() : network;

    /// <summary>Lets alternatives that start alike share their start.</summary>
    public static Network SharePrefixes(this Network network)
    {
        Network shared = network.Select(arc => arc);
        int[] entries = shared.CountEntries();

        // States are rebuilt after the state before them, and so with all the arcs that it has handed them.
        return shared.Rebuild(state => shared[state].Count > 1 ? Share(state) : shared[state]);

        List<NetworkArc> Share(int state)
        {
            List<NetworkArc> kept = [];
            Dictionary<NetworkArc, int> hosts = [];
            foreach (NetworkArc arc in shared[state])
            {
                bool isPrivate = arc.To != Network.End && entries[arc.To] == 1;
                if (isPrivate && hosts.TryGetValue(arc with { To = 0 }, out int host))
                {
                    shared[host].AddRange(shared[arc.To]);
                    continue;
                }

                // An arc may overtake only those that cannot start the same phrase: arcs of other words.
                if (hosts.Count > 0 && (arc.Kind != ArcKind.Word || kept[^1].Kind != ArcKind.Word))
                {
                    hosts = [];
                }

                kept.Add(arc);
                hosts.Remove(arc with { To = 0 });
                if (isPrivate)
                {
                    hosts.Add(arc with { To = 0 }, arc.To);
                }
            }

            return kept;
        }
    }

    private static bool IsEmpty(NetworkArc arc) => arc.Kind == ArcKind.Empty;

    /// <summary>Leads arcs past each state whose one way out is empty and free.</summary>
    private static Network BypassCorridors(this Network network)
    {
        int[] exits = [.. Enumerable.Range(0, network.StateCount).Select(
            state => network[state] is [{ Kind: ArcKind.Empty, Cost: 0 } only] ? only.To : state)];

        // Corridors form no ring, since each state leads to the end. Halving the way keeps long ones cheap.
        int ExitOf(int state)
        {
            while (exits[state] != state)
            {
                state = exits[state] = exits[exits[state]];
            }

            return state;
        }

        return network.Select(arc => arc with { To = ExitOf(arc.To) });
    }

    /// <summary>Puts a state's arcs in place of an empty arc to it, if it has one way in or one way out.</summary>
    private static Network AbsorbPrivateStates(this Network network)
    {
        int[] entries = network.CountEntries();
        return network.Rebuild(state => network[state].Exists(IsEmpty) ? [.. Absorb(state)] : network[state]);

        IEnumerable<NetworkArc> Absorb(int state)
        {
            Stack<NetworkArc> pending = new(Enumerable.Reverse(network[state]));
            while (pending.TryPop(out NetworkArc arc))
            {
                bool absorbs = IsEmpty(arc) && arc.To != Network.End
                    && (entries[arc.To] == 1 || network[arc.To] is [{ Kind: not ArcKind.Empty }]);
                if (!absorbs)
                {
                    yield return arc;
                    continue;
                }

                foreach (NetworkArc next in Enumerable.Reverse(network[arc.To]))
                {
                    pending.Push(next with { Cost = arc.Cost + next.Cost });
                }
            }
        }
    }
}
