using Earshot.Arithmetic;
using Earshot.Search;

namespace Earshot.Tools.Compiling;

/// <summary>A <see cref="WordGraph"/> in the making, one phone an edge.</summary>
internal sealed class PhoneGraph
{
    /// <summary>Ten thousand phrases of five words need about 770,000, and the program then takes 48 MB.</summary>
    public const int MaxNodes = 1_000_000;

    public const int Start = 0;
    public const int End = 1;

    private readonly List<(Edge Edge, Node[] Nodes)> _phones = [];
    private int _junctionCount = 2;
    private int _nodeCount;

    public static ushort CostQ8(double cost) => ushort.CreateSaturating(Math.Round(cost * Fixed.OneQ8));

    public static IOException TooLarge() =>
        new($"the grammar needs more than the limit of {MaxNodes:N0} phone states; allow fewer phrases, or split it");

    public int AddJunction() => _junctionCount++;

    public void Add(int from, int to, int word, Node[] nodes, double cost)
    {
        _phones.Add((new Edge(from, to, word, nodes.Length, CostQ8(cost)), nodes));
        _nodeCount += nodes.Length;
        if (_nodeCount > MaxNodes)
        {
            throw TooLarge();
        }
    }

    /// <summary>Phones that follow each other with no choice between them become one edge.</summary>
    public WordGraph Finish()
    {
        (int[] entries, int[] exits, int[] lastExits) =
            (new int[_junctionCount], new int[_junctionCount], new int[_junctionCount]);
        bool[] isInsideWord = new bool[_junctionCount];
        foreach ((int index, (Edge edge, _)) in _phones.Index())
        {
            entries[edge.To]++;
            exits[edge.From]++;
            lastExits[edge.From] = index;
            isInsideWord[edge.To] = edge.Word == Edge.Part;
        }

        bool IsPassage(int junction) => isInsideWord[junction] && entries[junction] == 1 && exits[junction] == 1;

        int[] kept = [Start, .. Enumerable.Range(2, _junctionCount - 2).Where(each => !IsPassage(each)), End];
        Dictionary<int, int> numbers = kept.Index().ToDictionary(each => each.Item, each => each.Index);
        List<Edge> edges = [];
        List<Node> nodes = [];
        foreach ((Edge first, Node[] own) in _phones.Where(phone => !IsPassage(phone.Edge.From)))
        {
            (Edge last, int firstNode, int costQ8) = (first, nodes.Count, first.CostQ8);
            nodes.AddRange(own);
            while (IsPassage(last.To))
            {
                (last, Node[] next) = _phones[lastExits[last.To]];
                nodes.AddRange(next);
                costQ8 = Math.Min(costQ8 + last.CostQ8, ushort.MaxValue);
            }

            edges.Add(new Edge(numbers[first.From], numbers[last.To], last.Word, nodes.Count - firstNode, costQ8));
        }

        return new WordGraph(kept.Length, [.. edges], [.. nodes]);
    }
}
