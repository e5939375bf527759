using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Compiling;

/// <summary>A builder of a <see cref="DecodingGraph"/>, with an arc for each phone.</summary>
/// <param name="expectedPhones">
/// Room for so many is made at once: large lists that grow set off full collections.
/// </param>
internal sealed class PhoneGraph(int expectedPhones = 0)
{
    /// <summary>Ten thousand phrases of five words need about 770,000, and the program then takes 48 MB.</summary>
    public const int MaxStates = 1_000_000;

    public const int Start = 0;
    public const int End = 1;

    private readonly List<Arc> _phones = new(expectedPhones);
    private readonly List<int> _firstHmmStates = new(expectedPhones);
    private readonly List<HmmState> _hmmStates = new(expectedPhones);
    private int _stateCount = 2;

    public static ushort CostQ8(double cost) => ushort.CreateSaturating(Math.Round(cost * Fixed.OneQ8));

    public static IOException TooLarge() =>
        new($"the grammar needs more than the limit of {MaxStates:N0} phone states; allow fewer phrases, or split it");

    public int AddState() => _stateCount++;

    public void Add(int from, int to, int word, HmmState[] hmmStates, double cost)
    {
        _phones.Add(new Arc(from, to, word, hmmStates.Length, CostQ8(cost)));
        _firstHmmStates.Add(_hmmStates.Count);
        _hmmStates.AddRange(hmmStates.AsSpan());
        if (_hmmStates.Count > MaxStates)
        {
            throw TooLarge();
        }
    }

    /// <summary>Phones that follow each other with no choice between them become one arc.</summary>
    public DecodingGraph Finish()
    {
        int[] passages = FindPassages(), numbers = new int[_stateCount];
        int keptCount = 1;
        for (int state = End + 1; state < _stateCount; state++)
        {
            numbers[state] = passages[state] < 0 ? keptCount++ : -1;
        }

        numbers[End] = keptCount++;
        var arcs = new Arc[_phones.Count - (_stateCount - keptCount)];
        var hmmStates = new HmmState[_hmmStates.Count];
        for (int phone = 0, arcCount = 0, end = 0; phone < _phones.Count; phone++)
        {
            if (passages[_phones[phone].From] >= 0)
            {
                continue;
            }

            (Arc last, int start, int costQ8) = (default, end, 0);
            for (int next = phone; next >= 0; next = passages[last.To])
            {
                last = _phones[next];
                _hmmStates.CopyTo(_firstHmmStates[next], hmmStates, end, last.HmmStateCount);
                (end, costQ8) = (end + last.HmmStateCount, Math.Min(costQ8 + last.CostQ8, ushort.MaxValue));
            }

            arcs[arcCount++] = new Arc(numbers[_phones[phone].From], numbers[last.To], last.Word, end - start, costQ8);
        }

        return new DecodingGraph(keptCount, arcs, hmmStates);
    }

    /// <summary>
    /// For each state inside a word with one way in and one way out, the phone that leaves it; else −1.
    /// </summary>
    private int[] FindPassages()
    {
        (int[] passages, byte[] entries, byte[] exits) =
            (new int[_stateCount], new byte[_stateCount], new byte[_stateCount]);
        for (int phone = 0; phone < _phones.Count; phone++)
        {
            Arc arc = _phones[phone];
            entries[arc.To] = (byte)(arc.Word == Arc.Part && entries[arc.To] == 0 ? 1 : 2);
            exits[arc.From] = (byte)(exits[arc.From] == 0 ? 1 : 2);
            passages[arc.From] = phone;
        }

        for (int state = 0; state < _stateCount; state++)
        {
            passages[state] = entries[state] == 1 && exits[state] == 1 ? passages[state] : -1;
        }

        return passages;
    }
}
