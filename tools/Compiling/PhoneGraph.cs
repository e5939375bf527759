using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Tools.Compiling;

/// <summary>A <see cref="DecodingGraph"/> in the making, one phone an edge.</summary>
internal sealed class PhoneGraph
{
    /// <summary>Ten thousand phrases of five words need about 770,000, and the program then takes 48 MB.</summary>
    public const int MaxNodes = 1_000_000;

    public const int Start = 0;
    public const int End = 1;

    private readonly List<(Arc Edge, HmmState[] Nodes)> _phones = [];
    private int _junctionCount = 2;
    private int _nodeCount;

    public static ushort CostQ8(double cost) => ushort.CreateSaturating(Math.Round(cost * Fixed.OneQ8));

    public static IOException TooLarge() =>
        new($"the grammar needs more than the limit of {MaxNodes:N0} phone states; allow fewer phrases, or split it");

    public int AddJunction() => _junctionCount++;

    public void Add(int from, int to, int word, HmmState[] hmmStates, double cost)
    {
        _phones.Add((new Arc(from, to, word, hmmStates.Length, CostQ8(cost)), hmmStates));
        _nodeCount += hmmStates.Length;
        if (_nodeCount > MaxNodes)
        {
            throw TooLarge();
        }
    }

    /// <summary>Phones that follow each other with no choice between them become one edge.</summary>
    public DecodingGraph Finish()
    {
        (int[] entries, int[] exits, int[] lastExits) =
            (new int[_junctionCount], new int[_junctionCount], new int[_junctionCount]);
        bool[] isInsideWord = new bool[_junctionCount];
        foreach ((int index, (Arc arc, _)) in _phones.Index())
        {
            entries[arc.To]++;
            exits[arc.From]++;
            lastExits[arc.From] = index;
            isInsideWord[arc.To] = arc.Word == Arc.Part;
        }

        bool IsPassage(int graphState) => isInsideWord[graphState] && entries[graphState] == 1 && exits[graphState] == 1;

        int[] kept = [Start, .. Enumerable.Range(2, _junctionCount - 2).Where(each => !IsPassage(each)), End];
        Dictionary<int, int> numbers = kept.Index().ToDictionary(each => each.Item, each => each.Index);
        List<Arc> arcs = [];
        List<HmmState> hmmStates = [];
        foreach ((Arc first, HmmState[] own) in _phones.Where(phone => !IsPassage(phone.Edge.From)))
        {
            (Arc last, int firstNode, int costQ8) = (first, hmmStates.Count, first.CostQ8);
            hmmStates.AddRange(own);
            while (IsPassage(last.To))
            {
                (last, HmmState[] next) = _phones[lastExits[last.To]];
                hmmStates.AddRange(next);
                costQ8 = Math.Min(costQ8 + last.CostQ8, ushort.MaxValue);
            }

            arcs.Add(new Arc(numbers[first.From], numbers[last.To], last.Word, hmmStates.Count - firstNode, costQ8));
        }

        return new DecodingGraph(kept.Length, [.. arcs], [.. hmmStates]);
    }
}
