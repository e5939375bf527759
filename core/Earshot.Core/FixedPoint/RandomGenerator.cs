namespace Earshot.FixedPoint;

/// <summary>Pseudo-random numbers that are the same on every machine: a linear congruential generator.</summary>
internal struct RandomGenerator(ulong seed)
{
    private ulong _state = seed;

    /// <summary>From 0 to just under <paramref name="limit"/>. The multiplier and increment are Knuth's.</summary>
    public int Below(int limit)
    {
        _state = unchecked(_state * 6364136223846793005 + 1442695040888963407);
        return (int)((_state >> 32) * (ulong)limit >> 32);
    }

    /// <summary>An index, drawn in proportion to weights of which not all are zero.</summary>
    public int Pick(ReadOnlySpan<int> weights)
    {
        int total = 0;
        foreach (int weight in weights)
        {
            total += weight;
        }

        int index = 0;
        for (int rest = Below(total); rest >= weights[index]; index++)
        {
            rest -= weights[index];
        }

        return index;
    }
}
