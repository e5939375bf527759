using System.Runtime.CompilerServices;

namespace Earshot.Decoding;

/// <summary>
/// The decoder's token: the best path to one place in the graph, and its margin over the best path there with other
/// words. Paths that meet share their future, so that rival can never win and needs no traceback.
/// </summary>
internal struct Token : IToken<Token>
{
    /// <summary>Above the cost of any path, and small enough that two add up within 2³¹.</summary>
    public const int Infinity = (1 << 30) - 1;

    public const int NoLink = -1;

    /// <summary>The rival's cost less this path's, or <see cref="Infinity"/>.</summary>
    public int MarginQ8;

    /// <summary>A hash of the words finished so far.</summary>
    public uint Words;

    public uint RivalWords;

    /// <summary>The path's last <see cref="LatticeLink"/>.</summary>
    public int Link;

    /// <summary>The first frame of what the path has said since that link, after any pause.</summary>
    public int FirstFrame;

    public static Token Start => new() { MarginQ8 = Infinity, Link = NoLink };

    public int CostQ8 { readonly get; set; }

    public readonly bool IsAlive => CostQ8 < Infinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Offer(ref Token other, int costQ8)
    {
        if (costQ8 >= CostQ8)
        {
            KeepRival(other.Words, costQ8 - CostQ8, other.MarginQ8, other.RivalWords);
            return false;
        }

        (int oldCostQ8, int marginQ8, uint words, uint rivalWords) = (CostQ8, MarginQ8, Words, RivalWords);
        this = other;
        CostQ8 = costQ8;
        if (oldCostQ8 < Infinity)
        {
            KeepRival(words, oldCostQ8 - costQ8, marginQ8, rivalWords);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leave(int arcIndex, int word)
    {
        if (word >= 0)
        {
            (Words, RivalWords) = (Hash(Words, word), Hash(RivalWords, word));
        }
    }

    /// <summary>A path that has lost is a rival if its words differ. If not, its own rival is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepRival(uint words, int behindQ8, int marginQ8, uint rivalWords)
    {
        behindQ8 = Math.Min(behindQ8, Infinity);
        if (words == Words)
        {
            (behindQ8, words) = (behindQ8 + marginQ8, rivalWords);
        }

        if (behindQ8 < MarginQ8)
        {
            (MarginQ8, RivalWords) = (behindQ8, words);
        }
    }

    // Multiplying by an odd number and folding both lose nothing, so different histories stay different.
    private static uint Hash(uint words, int word)
    {
        uint mixed = unchecked((words + (uint)word + 1) * 2654435761);
        return mixed ^ (mixed >> 15);
    }
}
