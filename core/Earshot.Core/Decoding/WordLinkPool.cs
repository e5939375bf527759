namespace Earshot.Decoding;

/// <summary>
/// A word that some path has finished, the path's cost by then, and the record of the word before it.
/// </summary>
internal record struct WordLink(AlignedWord Word, int CostQ8, int Previous);

/// <summary>The records of finished words, in fixed memory. Those of paths that have died make room for more.</summary>
internal sealed class WordLinkPool(int capacity)
{
    private const int Unused = -1;

    private readonly WordLink[] _traces = new WordLink[capacity];
    private readonly int[] _newPlaces = new int[capacity];
    private int _count;

    public int Room => capacity - _count;

    public WordLink this[int index] => _traces[index];

    public void Clear() => _count = 0;

    /// <summary>Returns its index. There must be <see cref="Room"/>.</summary>
    public int Add(WordLink trace)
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
            int index = token.IsAlive ? token.Link : Token.NoLink;
            for (; index != Token.NoLink && _newPlaces[index] == Unused; index = _traces[index].Previous)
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
            token.Link = token.IsAlive ? NewPlaceOf(token.Link) : Token.NoLink;
        }
    }

    private int NewPlaceOf(int index) => index == Token.NoLink ? index : _newPlaces[index];
}
