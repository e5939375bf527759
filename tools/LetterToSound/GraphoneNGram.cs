using Earshot.Serialization;

namespace Earshot.Tools.LetterToSound;

/// <summary>
/// A back-off n-gram over at most 256 tokens. Its contexts form a tree, in breadth-first order: a child is its parent
/// with one older token. Costs are negative log probabilities, in sixteenths of a nat.
/// </summary>
internal sealed class GraphoneNGram
{
    /// <summary>A history is its tokens in a <see cref="ulong"/>, with the newest in the lowest byte.</summary>
    public const int MaxContext = sizeof(ulong);

    public const int CostsPerNat = 16;

    private readonly Context[] _contexts;
    private readonly Successor[] _successors;
    private readonly int[] _firstChildren;
    private readonly int[] _firstSuccessors;

    public GraphoneNGram(Context[] contexts, Successor[] successors)
    {
        (_contexts, _successors) = (contexts, successors);
        (_firstChildren, _firstSuccessors) = (new int[contexts.Length + 1], new int[contexts.Length + 1]);
        _firstChildren[0] = 1;
        for (int i = 0; i < contexts.Length; i++)
        {
            _firstChildren[i + 1] = _firstChildren[i] + contexts[i].ChildCount;
            _firstSuccessors[i + 1] = _firstSuccessors[i] + contexts[i].SuccessorCount;
        }

        Require.That(_firstChildren[^1] == contexts.Length && _firstSuccessors[^1] == successors.Length, "n-gram");
    }

    public static GraphoneNGram Read(FieldReader fields) => new(fields.Array<Context>(), fields.Array<Successor>());

    public void Write(SectionWriter file)
    {
        file.Array(_contexts);
        file.Array(_successors);
    }

    /// <summary>The costs of some tokens in a row after a history. One that was never seen costs the most.</summary>
    public void Score(ulong history, int firstToken, Span<int> costs)
    {
        costs.Fill(byte.MaxValue);
        for (int context = 0, depth = 0; context >= 0; depth++, history >>= 8)
        {
            foreach (ref int cost in costs)
            {
                cost += _contexts[context].BackOffCost;
            }

            for (int i = _firstSuccessors[context]; i < _firstSuccessors[context + 1]; i++)
            {
                if ((uint)(_successors[i].Token - firstToken) < costs.Length)
                {
                    costs[_successors[i].Token - firstToken] = _successors[i].Cost;
                }
            }

            context = depth < MaxContext ? FindChild(context, (byte)history) : -1;
        }
    }

    private int FindChild(int context, byte token)
    {
        (int low, int high) = (_firstChildren[context], _firstChildren[context + 1]);
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (_contexts[middle].Token == token)
            {
                return middle;
            }

            (low, high) = _contexts[middle].Token < token ? (middle + 1, high) : (low, middle);
        }

        return -1;
    }

    /// <param name="Token">Its oldest. Brothers are in the order of these.</param>
    internal readonly record struct Context(byte Token, sbyte BackOffCost, byte ChildCount, byte SuccessorCount);

    internal readonly record struct Successor(byte Token, byte Cost);
}
