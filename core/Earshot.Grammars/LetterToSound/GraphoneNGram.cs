using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Earshot.Serialization;

namespace Earshot.LetterToSound;

/// <summary>
/// A back-off n-gram over at most 256 tokens. Its contexts form a tree, in breadth-first order: a child is its parent
/// with one older token. Costs are negative log probabilities, in sixteenths of a nat.
/// </summary>
internal sealed class GraphoneNGram
{
    /// <summary>A history is its tokens in a <see cref="ulong"/>, with the newest in the lowest byte.</summary>
    public const int MaxContext = sizeof(ulong);

    public const int CostsPerNat = 16;

    /// <summary>The starts of one context in so many are kept. More saves memory, and adds to each step.</summary>
    private const int IndexStep = 4;

    private readonly ReadOnlyMemory<byte> _contexts;
    private readonly ReadOnlyMemory<byte> _successors;
    private readonly (int Child, int Successor)[] _starts;

    /// <summary>
    /// For each newest token, once it has been met: its context, or −1, and the costs of all tokens after it alone.
    /// The two shortest contexts have the longest lists, which would take half of the time to search.
    /// </summary>
    private readonly Bigram?[] _bigrams = new Bigram[byte.MaxValue + 1];

    public GraphoneNGram(Context[] contexts, Successor[] successors)
        : this(MemoryMarshal.AsBytes(contexts.AsSpan()).ToArray(), MemoryMarshal.AsBytes(successors.AsSpan()).ToArray())
    {
    }

    private GraphoneNGram(ReadOnlyMemory<byte> contextBytes, ReadOnlyMemory<byte> successorBytes)
    {
        (_contexts, _successors) = (contextBytes, successorBytes);
        ReadOnlySpan<Context> contexts = Contexts;
        _starts = new (int, int)[contexts.Length / IndexStep + 1];
        (int child, int successor) = (1, 0);
        for (int i = 0; i < contexts.Length; i++)
        {
            if (i % IndexStep == 0)
            {
                _starts[i / IndexStep] = (child, successor);
            }

            (child, successor) = (child + contexts[i].ChildCount, successor + contexts[i].SuccessorCount);
        }

        Require.That(child == contexts.Length && successor == Successors.Length, "n-gram");
    }

    private ReadOnlySpan<Context> Contexts => MemoryMarshal.Cast<byte, Context>(_contexts.Span);

    private ReadOnlySpan<Successor> Successors => MemoryMarshal.Cast<byte, Successor>(_successors.Span);

    public static GraphoneNGram Read(FieldReader fields) => new(fields.BytesOf<Context>(), fields.BytesOf<Successor>());

    public void Write(SectionWriter file)
    {
        file.Array(Contexts.ToArray());
        file.Array(Successors.ToArray());
    }

    /// <summary>The costs of some tokens in a row after a history. One that was never seen costs the most.</summary>
    public void Score(ulong history, int firstToken, Span<int> costs)
    {
        Bigram bigram = _bigrams[(byte)history] ??= BigramOf((byte)history);
        for (int i = 0; i < costs.Length; i++)
        {
            costs[i] = bigram.Costs[firstToken + i];
        }

        if (bigram.Context >= 0)
        {
            Descend(bigram.Context, history >> 8, MaxContext - 1, firstToken, costs);
        }
    }

    private Bigram BigramOf(byte token)
    {
        int[] costs = new int[byte.MaxValue + 1];
        Array.Fill(costs, byte.MaxValue + Contexts[0].BackOffCost);
        foreach (Successor successor in Successors[..Contexts[0].SuccessorCount])
        {
            costs[successor.Token] = successor.Cost;
        }

        int context = Descend(0, token, levels: 1, firstToken: 0, costs);
        return new Bigram(context > 0 ? context : -1, Array.ConvertAll(costs, cost => (short)cost));
    }

    /// <summary>
    /// Takes the costs after a context on to those after its longest known extension, which it returns.
    /// </summary>
    /// <param name="older">The tokens before the context, of which so many levels count.</param>
    private int Descend(int at, ulong older, int levels, int firstToken, Span<int> costs)
    {
        ReadOnlySpan<Context> contexts = Contexts;
        ReadOnlySpan<Successor> successors = Successors;

        // Each cost is kept less the back-off costs so far, which are added to all at the end.
        int backOff = 0;
        for (int firstChild = StartsOf(contexts, at).Child; levels-- > 0; older >>= 8)
        {
            ReadOnlySpan<Context> children = contexts.Slice(firstChild, contexts[at].ChildCount);
            int child = Seek(children, (byte)older);
            if (child == children.Length || children[child].Token != (byte)older)
            {
                break;
            }

            at = firstChild + child;
            (firstChild, int firstSuccessor) = StartsOf(contexts, at);
            backOff += contexts[at].BackOffCost;
            ReadOnlySpan<Successor> own = successors.Slice(firstSuccessor, contexts[at].SuccessorCount);
            for (int i = Seek(own, firstToken); i < own.Length && own[i].Token - firstToken < costs.Length; i++)
            {
                costs[own[i].Token - firstToken] = own[i].Cost - backOff;
            }
        }

        foreach (ref int cost in costs)
        {
            cost += backOff;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Child, int Successor) StartsOf(ReadOnlySpan<Context> contexts, int at)
    {
        (int child, int successor) = _starts[at / IndexStep];
        for (int before = at & -IndexStep; before < at; before++)
        {
            (child, successor) = (child + contexts[before].ChildCount, successor + contexts[before].SuccessorCount);
        }

        return (child, successor);
    }

    /// <summary>
    /// The place of the first whose token is not under this one, by bisection with no branch to mispredict.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Seek<T>(ReadOnlySpan<T> sorted, int token)
        where T : struct, IToken
    {
        int low = 0;
        for (int count = sorted.Length; count > 0; count /= 2)
        {
            low += ((sorted[low + count / 2].Token - token) >> 31) & ((count + 1) / 2);
        }

        return low;
    }

    private sealed record Bigram(int Context, short[] Costs);

    internal interface IToken
    {
        byte Token { get; }
    }

    /// <param name="Token">Its oldest. Brothers are in the order of these.</param>
    internal readonly record struct Context(byte Token, sbyte BackOffCost, byte ChildCount, byte SuccessorCount)
        : IToken;

    internal readonly record struct Successor(byte Token, byte Cost) : IToken;
}
