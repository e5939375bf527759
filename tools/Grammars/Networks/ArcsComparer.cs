namespace Earshot.Tools.Grammars.Networks;

/// <summary>Lets a row of arcs be a key.</summary>
internal sealed class ArcsComparer : IEqualityComparer<Arc[]>
{
    public static ArcsComparer Instance { get; } = new();

    public bool Equals(Arc[]? x, Arc[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(Arc[] obj)
    {
        var hash = new HashCode();
        foreach (Arc arc in obj)
        {
            hash.Add(arc);
        }

        return hash.ToHashCode();
    }
}
