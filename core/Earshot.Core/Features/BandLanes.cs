using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>Masks that tell a frame's bands from its padding, eight at a time.</summary>
internal static class BandLanes
{
    private static ReadOnlySpan<short> Present =>
    [
        -1, -1, -1, -1, -1, -1, -1, -1,
        -1, -1, -1, -1, -1, -1, -1, -1,
        -1, -1, -1, -1, -1, -1, -1, -1,
        -1, 0, 0, 0, 0, 0, 0, 0,
    ];

    /// <summary>All bits set in each lane that holds a band, for the vector that starts at one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> Mask(nint firstBand) => Simd.Load(Present, firstBand);
}
