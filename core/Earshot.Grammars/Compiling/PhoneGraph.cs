using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Compiling;

/// <summary>A builder of a <see cref="DecodingGraph"/>, with an arc for each phone.</summary>
internal sealed class PhoneGraph
{
    /// <summary>Ten thousand phrases of five words need about 770,000, and the program then takes 48 MB.</summary>
    public const int MaxStates = 1_000_000;

    public const int Start = 0;
    public const int End = 1;

    private readonly List<(Arc Arc, HmmState[] Nodes)> _phones = [];
    private int _stateCount = 2;
    private int _hmmStateCount;

    public static ushort CostQ8(double cost) => ushort.CreateSaturating(Math.Round(cost * Fixed.OneQ8));

    public static IOException TooLarge() =>
        new($"the grammar needs more than the limit of {MaxStates:N0} phone states; allow fewer phrases, or split it");

    public int AddState() => _stateCount++;

    public void Add(int from, int to, int word, HmmState[] hmmStates, double cost)
    {
        _phones.Add((new Arc(from, to, word, hmmStates.Length, CostQ8(cost)), hmmStates));
        _hmmStateCount += hmmStates.Length;
        if (_hmmStateCount > MaxStates)
        {
            throw TooLarge();
        }
    }

    /// <summary>Phones that follow each other with no choice between them become one arc.</summary>
    public DecodingGraph Finish()
    {
        (int[] entries, int[] exits, int[] lastExits) =
            (new int[_stateCount], new int[_stateCount], new int[_stateCount]);
        bool[] isInsideWord = new bool[_stateCount];
        foreach ((int index, (Arc arc, _)) in _phones.Index())
        {
            entries[arc.To]++;
            exits[arc.From]++;
            lastExits[arc.From] = index;
            isInsideWord[arc.To] = arc.Word == Arc.Part;
        }

        bool IsPassage(int state) => isInsideWord[state] && entries[state] == 1 && exits[state] == 1;

        int[] kept = [Start, .. Enumerable.Range(2, _stateCount - 2).Where(each => !IsPassage(each)), End];
        Dictionary<int, int> numbers = kept.Index().ToDictionary(each => each.Item, each => each.Index);
        List<Arc> arcs = [];
        List<HmmState> hmmStates = [];
        foreach ((Arc first, HmmState[] own) in _phones.Where(phone => !IsPassage(phone.Arc.From)))
        {
            (Arc last, int start, int costQ8) = (first, hmmStates.Count, first.CostQ8);
            hmmStates.AddRange(own);
            while (IsPassage(last.To))
            {
                (last, HmmState[] next) = _phones[lastExits[last.To]];
                hmmStates.AddRange(next);
                costQ8 = Math.Min(costQ8 + last.CostQ8, ushort.MaxValue);
            }

            arcs.Add(new Arc(numbers[first.From], numbers[last.To], last.Word, hmmStates.Count - start, costQ8));
        }

        return new DecodingGraph(kept.Length, [.. arcs], [.. hmmStates]);
    }
}
