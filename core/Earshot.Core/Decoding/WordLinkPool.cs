namespace Earshot.Decoding;

/// <summary>A word link record: a word that some path has finished, its cost by then, and the link before.</summary>
internal readonly record struct WordLink(long CostQ8, AlignedWord Word, int Previous);

/// <summary>
/// The traceback tree, in fixed memory. The links of dead paths and settled words make room for more. A link always
/// comes after the one that it points to.
/// </summary>
internal sealed class WordLinkPool(int capacity)
{
    private const int Unused = Token.NoLink;

    private readonly WordLink[] _links = new WordLink[capacity];
    private readonly int[] _newPlaces = new int[capacity];
    private int _count;

    public int Room => capacity - _count;

    public WordLink this[int index] => _links[index];

    public void Clear() => _count = 0;

    /// <summary>Returns its index. There must be <see cref="Room"/>.</summary>
    public int Add(WordLink link)
    {
        _links[_count] = link;
        return _count++;
    }

    /// <summary>Appends the words that lead to a link, and its own.</summary>
    public void TraceBack(int link, List<AlignedWord> words)
    {
        int first = words.Count;
        for (; link != Token.NoLink; link = _links[link].Previous)
        {
            words.Add(_links[link].Word);
        }

        words.Reverse(first, words.Count - first);
    }

    /// <summary>The newest link in the history of both.</summary>
    public int CommonAncestor(int one, int other)
    {
        while (one != other)
        {
            (one, other) = (Math.Min(one, other), _links[Math.Max(one, other)].Previous);
        }

        return one;
    }

    /// <summary>Garbage collection: keeps only the history of the living tokens, and tells them where it is.</summary>
    /// <param name="tokens">All of a search.</param>
    /// <param name="living">The places of those that are alive.</param>
    /// <param name="root">An ancestor of them all, at which their history is cut off.</param>
    public void Collect(Span<Token> tokens, ReadOnlySpan<int> living, int root)
    {
        _newPlaces.AsSpan(0, _count).Fill(Unused);
        foreach (int token in living)
        {
            for (int link = tokens[token].Link; link != root && _newPlaces[link] == Unused; link = this[link].Previous)
            {
                _newPlaces[link] = link;
            }
        }

        int kept = 0;
        for (int link = 0; link < _count; link++)
        {
            if (_newPlaces[link] != Unused)
            {
                _links[kept] = _links[link] with { Previous = NewPlaceOf(_links[link].Previous) };
                _newPlaces[link] = kept++;
            }
        }

        _count = kept;
        foreach (int token in living)
        {
            tokens[token].Link = NewPlaceOf(tokens[token].Link);
        }
    }

    private int NewPlaceOf(int link) => link == Token.NoLink ? link : _newPlaces[link];
}
