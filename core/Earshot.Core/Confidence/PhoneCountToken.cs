using System.Runtime.CompilerServices;
using Earshot.Decoding;
using Earshot.FixedPoint;

namespace Earshot.Confidence;

/// <summary>
/// The phone loop's token: a cost, and the phones that the path has finished. Of two paths with one cost, that with
/// fewer phones wins. Both are one number, so that choosing takes no branch.
/// </summary>
internal record struct PhoneCountToken(long Packed) : IToken<PhoneCountToken>
{
    public int CostQ8
    {
        readonly get => (int)(Packed >> 32);
        set => Packed = (long)value << 32 | (uint)Phones;
    }

    public readonly int Phones => unchecked((int)Packed);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Offer(ref PhoneCountToken other, int costQ8)
    {
        long offered = (other with { CostQ8 = costQ8 }).Packed;
        Packed = Fixed.Min(Packed, offered);
        return Packed == offered;
    }

    /// <summary>The first arc is the pause.</summary>
    public void Leave(int arcIndex, int word) => Packed += arcIndex > 0 ? 1 : 0;
}
