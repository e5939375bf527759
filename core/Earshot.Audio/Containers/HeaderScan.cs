using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Audio.Containers;

/// <summary>A fast scan past samples in which no WAV header can start.</summary>
internal static class HeaderScan
{
    private const int Step = 128;

    /// <summary>Wherever "WAVE" lies, one of these two pairs of its letters is at an even index.</summary>
    private const short AtEven = 'W' | 'A' << 8, AtOdd = 'A' | 'V' << 8;

    /// <summary>How far the second pair lies into a header.</summary>
    private const int PairOffset = 9;

    /// <summary>No header starts before this index, not even one that these bytes hold only a part of.</summary>
    public static int EarliestStart(ReadOnlySpan<byte> bytes)
    {
        Vector128<short> atEven = Simd.All(AtEven), atOdd = Simd.All(AtOdd);
        nint clear = 0;
        for (nint last = bytes.Length - Step; clear <= last; clear += Step)
        {
            Vector128<short> found = Find(bytes.From(clear), atEven, atOdd)
                | Find(bytes.From(clear + Step / 2), atEven, atOdd);
            if (found != Vector128<short>.Zero)
            {
                break;
            }
        }

        return Math.Max((int)clear - PairOffset, 0);
    }

    /// <summary>Looks at half a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> Find(ReadOnlySpan<byte> bytes, Vector128<short> one, Vector128<short> other) =>
        Match(Simd.Load(bytes, 0), one, other) | Match(Simd.Load(bytes, 16), one, other)
        | Match(Simd.Load(bytes, 32), one, other) | Match(Simd.Load(bytes, 48), one, other);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> Match(Vector128<byte> pairs, Vector128<short> one, Vector128<short> other) =>
        Vector128.Equals(pairs.AsInt16(), one) | Vector128.Equals(pairs.AsInt16(), other);
}
