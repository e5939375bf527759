namespace Earshot.Automata;

/// <summary>
/// Minimisation: the merging of states that have the same future. All start in one block, and blocks are split until
/// the arcs of their states agree. As in Hopcroft's method, the largest part of a block keeps its number, so that a
/// state is renumbered, and those before it are looked at again, at most log₂ n times.
/// </summary>
internal sealed class Minimizer
{
    private readonly Network _network;
    private readonly bool _keepsOrder;
    private readonly int[] _blockOf;
    private readonly List<Block> _blocks = [];

    private Minimizer(Network network, bool keepsOrder)
    {
        _network = network;
        _keepsOrder = keepsOrder;
        _blockOf = new int[network.StateCount];
        AddBlock([Network.Start]);
        AddBlock([Network.End]);
        AddBlock([.. Enumerable.Range(2, network.StateCount - 2)]);
    }

    /// <summary>Keeps the order of preference among paths.</summary>
    public static Network MergeInOrder(Network network) => new Minimizer(network, keepsOrder: true).Merge();

    /// <summary>Keeps each phrase's cost. If the network is deterministic, no deterministic one is smaller.</summary>
    public static Network Minimize(Network network) => new Minimizer(PushCosts(network), keepsOrder: false).Merge();

    /// <summary>Charges each cost as early as it is certain, so that futures that differ by a constant agree.</summary>
    private static Network PushCosts(Network network)
    {
        if (network.Arcs.All(arc => arc.Cost == 0))
        {
            return network;
        }

        NetworkArc[][] reverse = network.Reverse();
        double?[] toEnd = new double?[network.StateCount];
        toEnd[Network.Start] = 0;
        PriorityQueue<int, double> pending = new([(Network.End, 0)]);
        while (pending.TryDequeue(out int state, out double cost))
        {
            if (toEnd[state] is null)
            {
                toEnd[state] = cost;
                pending.EnqueueRange(reverse[state].Select(arc => (arc.To, cost + arc.Cost)));
            }
        }

        return network.Rebuild(state => network[state].ConvertAll(
            arc => arc with { Cost = arc.Cost + toEnd[arc.To]!.Value - toEnd[state]!.Value }));
    }

    private Network Merge()
    {
        NetworkArc[][] reverse = _network.Reverse();
        HashSet<int> doubtful = [.. _blocks[^1].States];
        while (doubtful.Count > 0)
        {
            // All futures are taken before any state is renumbered.
            List<int>[][] splits = [.. doubtful.GroupBy(state => _blockOf[state]).Select(GroupByFuture)];
            int firstNew = _blocks.Count;
            Array.ForEach(splits, Split);
            doubtful = [];
            foreach (int state in _blocks[firstNew..].SelectMany(block => block.States))
            {
                foreach (NetworkArc arc in reverse[state])
                {
                    if (_blocks[_blockOf[arc.To]].Size > 1)
                    {
                        doubtful.Add(arc.To);
                    }
                }
            }
        }

        int[] delegates = new int[_blocks.Count];
        for (int state = 0; state < _blockOf.Length; state++)
        {
            delegates[_blockOf[state]] = state;
        }

        return _network.Rebuild(state => [.. FutureOf(state)], arc => arc with { To = delegates[arc.To] });
    }

    private List<int>[] GroupByFuture(IEnumerable<int> states) =>
        [.. states.GroupBy(FutureOf, ArcsComparer.Instance).Select(part => part.ToList())];

    /// <summary>A state's arcs, leading to blocks.</summary>
    private NetworkArc[] FutureOf(int state)
    {
        if (_network[state] is [NetworkArc only])
        {
            return [only with { To = _blockOf[only.To] }];
        }

        IEnumerable<NetworkArc> arcs = _network[state].Select(arc => arc with { To = _blockOf[arc.To] }).Distinct();
        return [.. _keepsOrder ? arcs : arcs.OrderBy(arc => (arc.Kind, arc.Label, arc.To, arc.Cost))];
    }

    /// <param name="parts">Of one block. Its other states, which were not in doubt, form one more part.</param>
    private void Split(List<int>[] parts)
    {
        int number = _blockOf[parts[0][0]];
        Block block = _blocks[number];
        List<int> largest = parts.MaxBy(part => part.Count)!;
        int others = block.Size - parts.Sum(part => part.Count);
        foreach (List<int> part in parts.Where(part => part != largest))
        {
            AddBlock(part);
        }

        if (others >= largest.Count)
        {
            AddBlock(largest);
            _blocks[number] = block with { Size = others };
            return;
        }

        if (others > 0)
        {
            AddBlock([.. block.States.Where(state => _blockOf[state] == number).Except(largest)]);
        }

        _blocks[number] = new Block(largest, largest.Count);
    }

    private void AddBlock(List<int> states)
    {
        states.ForEach(state => _blockOf[state] = _blocks.Count);
        _blocks.Add(new Block(states, states.Count));
    }

    /// <param name="States">Its states, and perhaps some that have since left it.</param>
    /// <param name="Size">How many have not.</param>
    private readonly record struct Block(List<int> States, int Size);
}
