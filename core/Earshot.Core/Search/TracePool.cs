namespace Earshot.Search;

/// <summary>
/// A word that some path has finished, the path's cost by then, and the record of the word before it.
/// </summary>
internal record struct Trace(HeardWord Word, int CostQ8, int Previous);

/// <summary>The records of finished words, in fixed memory. Those of paths that have died make room for more.</summary>
internal sealed class TracePool(int capacity)
{
    private const int Unused = -1;

    private readonly Trace[] _traces = new Trace[capacity];
    private readonly int[] _newPlaces = new int[capacity];
    private int _count;

    public int Room => capacity - _count;

    public Trace this[int index] => _traces[index];

    public void Clear() => _count = 0;

    /// <summary>Returns its index. There must be <see cref="Room"/>.</summary>
    public int Add(Trace trace)
    {
        _traces[_count] = trace;
        return _count++;
    }

    /// <summary>Keeps only what the living tokens lead back to, and tells them where it has moved.</summary>
    public void Collect(Span<Token> tokens)
    {
        _newPlaces.AsSpan(0, _count).Fill(Unused);
        foreach (ref Token token in tokens)
        {
            int index = token.IsAlive ? token.Trace : Token.NoTrace;
            for (; index != Token.NoTrace && _newPlaces[index] == Unused; index = _traces[index].Previous)
            {
                _newPlaces[index] = index;
            }
        }

        // A record comes after the one that it points to, which has therefore moved already.
        int kept = 0;
        for (int index = 0; index < _count; index++)
        {
            if (_newPlaces[index] != Unused)
            {
                _traces[kept] = _traces[index] with { Previous = NewPlaceOf(_traces[index].Previous) };
                _newPlaces[index] = kept++;
            }
        }

        _count = kept;
        foreach (ref Token token in tokens)
        {
            token.Trace = token.IsAlive ? NewPlaceOf(token.Trace) : Token.NoTrace;
        }
    }

    private int NewPlaceOf(int index) => index == Token.NoTrace ? index : _newPlaces[index];
}
