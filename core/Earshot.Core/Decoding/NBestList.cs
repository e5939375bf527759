using System.Runtime.InteropServices;
using Earshot.FixedPoint;

namespace Earshot.Decoding;

/// <summary>
/// The likeliest different word sequences in a <see cref="Lattice"/>, best first. It can be filled again.
/// </summary>
internal sealed class NBestList
{
    public const int Capacity = 24;

    /// <summary>Paths that are followed, of which many repeat another's words. It bounds the time.</summary>
    private const int MostPaths = 3 * Capacity;

    private const int NoWord = -1;

    /// <summary>Paths that leave a better one: the link at which, and the words that come after it.</summary>
    private readonly PriorityQueue<(int Link, int Suffix), long> _sidetracks = new(256);

    /// <summary>A tree of the paths' ends: a word, and the place here of the next.</summary>
    private readonly List<(int Word, int Next)> _suffixes = new(256);

    private readonly List<int> _words = new(256);
    private readonly List<(int First, int Length, int BehindQ8)> _entries = new(Capacity);

    public int Count => _entries.Count;

    public ReadOnlySpan<int> this[int rank] =>
        CollectionsMarshal.AsSpan(_words).Slice(_entries[rank].First, _entries[rank].Length);

    /// <summary>Its cost less the best one's.</summary>
    public int BehindQ8(int rank) => _entries[rank].BehindQ8;

    /// <summary>Up to so many after the best, with their costs scaled to log odds.</summary>
    public Reading[] Alternatives(int count, int scaleQ15)
    {
        Reading[] readings = Math.Min(Count - 1, count) is > 0 and int length ? new Reading[length] : [];
        for (int rank = 1; rank <= readings.Length; rank++)
        {
            readings[rank - 1] = new Reading([.. this[rank]], Fixed.MultiplyQ15(BehindQ8(rank), scaleQ15));
        }

        return readings;
    }

    /// <summary>Takes the paths that end in a link, up to so far behind the best.</summary>
    public void Fill(Lattice lattice, int last, int beamQ8)
    {
        _sidetracks.Clear();
        _suffixes.Clear();
        _words.Clear();
        _entries.Clear();
        Add(Follow(lattice, last, NoWord, 0, beamQ8), 0);
        for (int paths = 1; paths < MostPaths && Count < Capacity; paths++)
        {
            if (!_sidetracks.TryDequeue(out (int Link, int Suffix) next, out long behindQ8))
            {
                return;
            }

            ref readonly LatticeLink rival = ref lattice[next.Link];
            int suffix = Prepend(lattice.WordOf(rival), next.Suffix);
            Add(Follow(lattice, rival.Previous, suffix, behindQ8, beamQ8), (int)behindQ8);
        }
    }

    /// <summary>
    /// Goes back from a link by the best way, and notes each other one. Returns the first word's place.
    /// </summary>
    private int Follow(Lattice lattice, int link, int suffix, long behindQ8, int beamQ8)
    {
        for (; link != Token.NoLink; link = lattice[link].Previous)
        {
            for (int rival = lattice[link].Rival; rival != Token.NoLink; rival = lattice[rival].Rival)
            {
                long ownQ8 = behindQ8 + lattice[rival].CostQ8 - lattice[link].CostQ8;
                if (ownQ8 < beamQ8)
                {
                    _sidetracks.Enqueue((rival, suffix), ownQ8);
                }
            }

            suffix = Prepend(lattice.WordOf(lattice[link]), suffix);
        }

        return suffix;
    }

    private int Prepend(int word, int suffix)
    {
        if (word < 0)
        {
            return suffix;
        }

        _suffixes.Add((word, suffix));
        return _suffixes.Count - 1;
    }

    private void Add(int suffix, int behindQ8)
    {
        int first = _words.Count;
        for (; suffix != NoWord; suffix = _suffixes[suffix].Next)
        {
            _words.Add(_suffixes[suffix].Word);
        }

        for (int rank = 0; rank < Count; rank++)
        {
            if (this[rank].SequenceEqual(CollectionsMarshal.AsSpan(_words)[first..]))
            {
                CollectionsMarshal.SetCount(_words, first);
                return;
            }
        }

        _entries.Add((first, _words.Count - first, behindQ8));
    }
}
