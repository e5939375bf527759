using System.Runtime.CompilerServices;

namespace Earshot.Decoding;

/// <summary>The token of a search of which only the cost is wanted.</summary>
internal record struct CostToken(int CostQ8) : IToken<CostToken>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Offer(ref CostToken other, int costQ8)
    {
        CostQ8 = Math.Min(CostQ8, costQ8);
        return CostQ8 == costQ8;
    }

    public readonly void Leave(int arcIndex, int word)
    {
    }
}
