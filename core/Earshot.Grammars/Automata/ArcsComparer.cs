namespace Earshot.Automata;

/// <summary>Equality of rows of arcs, so that one can be a key.</summary>
internal sealed class ArcsComparer : IEqualityComparer<NetworkArc[]>
{
    public static ArcsComparer Instance { get; } = new();

    public bool Equals(NetworkArc[]? x, NetworkArc[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(NetworkArc[] obj)
    {
        var hash = new HashCode();
        foreach (NetworkArc arc in obj)
        {
            hash.Add(arc);
        }

        return hash.ToHashCode();
    }
}
