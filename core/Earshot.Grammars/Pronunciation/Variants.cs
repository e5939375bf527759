using System.Runtime.InteropServices;

namespace Earshot.Pronunciation;

/// <summary>Operations on the pronunciation variants of a word, each a row of phones.</summary>
internal static class Variants
{
    /// <summary>The pronunciations of a compound multiply with its parts. The later ones are the rarer.</summary>
    private const int MaxOfCompound = 16;

    public static int[] Widen(byte[] phones) => Array.ConvertAll(phones, phone => (int)phone);

    /// <summary>Those of some parts in a row; none if a part has none.</summary>
    public static int[][] Join(params IEnumerable<int[][]> parts) => parts.Aggregate((heads, tails) =>
        [.. heads.SelectMany(_ => tails, int[] (head, tail) => [.. head, .. tail]).Take(MaxOfCompound)]);

    /// <summary>Each once, in their order.</summary>
    public static int[][] Distinct(int[][] variants) => variants.Length < 2
        ? variants
        : [.. variants.DistinctBy(phones => new string(MemoryMarshal.Cast<int, char>(phones)))];
}
