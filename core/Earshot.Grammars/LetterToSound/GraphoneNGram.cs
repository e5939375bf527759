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
        ReadOnlySpan<Context> contexts = Contexts;
        ReadOnlySpan<Successor> successors = Successors;

        // Each cost is kept less the back-off costs so far, which are added to all at the end.
        int backOff = 0;
        costs.Fill(byte.MaxValue);
        for (int at = 0, depth = 0; ; depth++, history >>= 8)
        {
            (int firstChild, int firstSuccessor) = _starts[at / IndexStep];
            foreach (Context before in contexts[(at - at % IndexStep)..at])
            {
                (firstChild, firstSuccessor) = (firstChild + before.ChildCount, firstSuccessor + before.SuccessorCount);
            }

            backOff += contexts[at].BackOffCost;
            ReadOnlySpan<Successor> own = successors.Slice(firstSuccessor, contexts[at].SuccessorCount);
            for (int i = Seek(own, firstToken); i < own.Length && own[i].Token - firstToken < costs.Length; i++)
            {
                costs[own[i].Token - firstToken] = own[i].Cost - backOff;
            }

            ReadOnlySpan<Context> children = contexts.Slice(firstChild, contexts[at].ChildCount);
            int child = Seek(children, (byte)history);
            if (depth == MaxContext || child == children.Length || children[child].Token != (byte)history)
            {
                break;
            }

            at = firstChild + child;
        }

        foreach (ref int cost in costs)
        {
            cost += backOff;
        }
    }

    /// <summary>The place of the first whose token is not under this one, by bisection with no branch to mispredict.</summary>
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

    internal interface IToken
    {
        byte Token { get; }
    }

    /// <param name="Token">Its oldest. Brothers are in the order of these.</param>
    internal readonly record struct Context(byte Token, sbyte BackOffCost, byte ChildCount, byte SuccessorCount)
        : IToken;

    internal readonly record struct Successor(byte Token, byte Cost) : IToken;
}
