using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Earshot.FixedPoint;

/// <summary>Four 64-bit sums of 32-bit products. Only <see cref="Simd"/> knows which of them lies where.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct WideSums(Vector128<long> first, Vector128<long> second)
{
    public readonly Vector128<long> First = first;
    public readonly Vector128<long> Second = second;

    public long Total => Vector128.Sum(First + Second);
}
