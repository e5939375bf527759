using Earshot.Graph;

namespace Earshot.Decoding;

/// <summary>A stretch of a path that has ended in a graph state.</summary>
/// <param name="CostQ8">The path's, by then.</param>
/// <param name="Arc">The arc that ended it, or <see cref="Junction"/>.</param>
/// <param name="LastFrame">Of the path's speech so far.</param>
/// <param name="PhraseFrame">The first frame of the path's first word.</param>
/// <param name="Rival">The next path that reached the same state in the same frame, and lost.</param>
internal readonly record struct LatticeLink(
    long CostQ8, int Arc, int FirstFrame, int LastFrame, int PhraseFrame, int Previous, int Rival = Token.NoLink)
{
    /// <summary>It adds nothing to its path, and only marks where paths met.</summary>
    public const int Junction = -1;
}

/// <summary>
/// The traceback of a search, in fixed memory: the history of each living path, and of the rivals that it has beaten.
/// The links of dead paths make room for more. A link always comes after those that it points to.
/// </summary>
/// <param name="beamQ8">A rival is kept while some path through it is less than this behind a living one.</param>
internal sealed class Lattice(DecodingGraph graph, int capacity, int beamQ8)
{
    private const int Unused = int.MaxValue;

    private readonly LatticeLink[] _links = new LatticeLink[capacity];

    /// <summary>
    /// In a collection: first how far behind each link's best path is, and then where the link has gone.
    /// </summary>
    private readonly int[] _marks = new int[capacity];

    private int _count;

    public int Room => capacity - _count;

    public ref readonly LatticeLink this[int index] => ref _links[index];

    public void Clear() => _count = 0;

    /// <summary>Returns its index. There must be <see cref="Room"/>.</summary>
    public int Add(LatticeLink link)
    {
        _links[_count] = link;
        return _count++;
    }

    /// <summary>The word that a link finishes; negative if none.</summary>
    public int WordOf(in LatticeLink link) => link.Arc == LatticeLink.Junction ? Arc.Part : graph.Arcs[link.Arc].Word;

    /// <summary>The links of the best path to one, in order and without the junctions.</summary>
    public void TraceBack(int link, List<LatticeLink> path)
    {
        path.Clear();
        for (; link != Token.NoLink; link = _links[link].Previous)
        {
            if (_links[link].Arc != LatticeLink.Junction)
            {
                path.Add(_links[link]);
            }
        }

        path.Reverse();
    }

    /// <summary>The words that a path has finished.</summary>
    public void Spell(List<LatticeLink> path, List<AlignedWord> words)
    {
        words.Clear();
        int? firstFrame = null;
        foreach (LatticeLink link in path)
        {
            firstFrame ??= link.FirstFrame;
            if (WordOf(link) is >= 0 and int word)
            {
                words.Add(new AlignedWord(word, firstFrame.Value, link.LastFrame));
                firstFrame = null;
            }
        }
    }

    /// <summary>Garbage collection: keeps only the history of the living tokens, and tells them where it is.</summary>
    /// <param name="tokens">All of a search.</param>
    /// <param name="living">The places of those that are alive.</param>
    public void Collect(Span<Token> tokens, ReadOnlySpan<int> living)
    {
        _marks.AsSpan(0, _count).Fill(Unused);
        foreach (int token in living)
        {
            Mark(tokens[token].Link, behindQ8: 0);
        }

        for (int link = _count - 1; link >= 0; link--)
        {
            if (_marks[link] is >= 0 and not Unused)
            {
                Mark(_links[link].Previous, _marks[link]);
                PruneRivals(link);
            }
        }

        int kept = 0;
        for (int link = 0; link < _count; link++)
        {
            if (_marks[link] != Unused)
            {
                LatticeLink own = _links[link];
                _links[kept] = own with { Previous = NewPlaceOf(own.Previous), Rival = NewPlaceOf(own.Rival) };
                _marks[link] = kept++;
            }
        }

        _count = kept;
        foreach (int token in living)
        {
            tokens[token].Link = NewPlaceOf(tokens[token].Link);
        }
    }

    private void Mark(int link, int behindQ8)
    {
        if (link != Token.NoLink)
        {
            _marks[link] = Math.Min(_marks[link], behindQ8);
        }
    }

    /// <summary>
    /// Unlinks a winner's rivals that are beyond the beam, and marks the others as kept and done with.
    /// </summary>
    private void PruneRivals(int winner)
    {
        int last = winner;
        for (int rival = _links[winner].Rival; rival != Token.NoLink; rival = _links[rival].Rival)
        {
            long behindQ8 = _marks[winner] + _links[rival].CostQ8 - _links[winner].CostQ8;
            if (behindQ8 < beamQ8)
            {
                Mark(_links[rival].Previous, (int)behindQ8);
                (_links[last], _marks[rival], last) = (_links[last] with { Rival = rival }, -1, rival);
            }
        }

        _links[last] = _links[last] with { Rival = Token.NoLink };
    }

    private int NewPlaceOf(int link) => link == Token.NoLink ? link : _marks[link];
}
