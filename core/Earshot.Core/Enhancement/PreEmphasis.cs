using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>The first-order high-pass filter behind which the echo canceller works.</summary>
internal static class PreEmphasis
{
    /// <summary>Adds the filtered samples, over 2^<paramref name="shift"/>, to the sums.</summary>
    /// <param name="samples">They start with the one before.</param>
    public static void Add(ReadOnlySpan<short> samples, Span<int> sumsQ3, int shift = 0)
    {
        const int One = 1 << Blocks.EmphasisBits;
        samples = samples[..(sumsQ3.Length + 1)];
        shift += Blocks.EmphasisBits - Blocks.SampleBits;
        Vector128<short> taps = Simd.Zip(Simd.All(1 - One), Simd.All(One)).Low;
        for (nint i = 0; i < sumsQ3.Length; i += Simd.ShortLanes)
        {
            (Vector128<short> low, Vector128<short> high) = Simd.Zip(Simd.Load(samples, i), Simd.Load(samples, i + 1));
            Span<int> ownQ3 = sumsQ3.From(i);
            Vector128<int> lowerQ3 = Simd.MultiplyPairs(low, taps) >> shift;
            Vector128<int> upperQ3 = Simd.MultiplyPairs(high, taps) >> shift;
            Simd.Store(Simd.Load<int>(ownQ3, 0) + lowerQ3, ownQ3, 0);
            Simd.Store(Simd.Load<int>(ownQ3, Simd.IntLanes) + upperQ3, ownQ3, Simd.IntLanes);
        }
    }

    /// <summary>The inverse filter's next output.</summary>
    public static int Undo(int emphasised, int lastOutput) =>
        emphasised + lastOutput - Fixed.RoundShift(lastOutput, Blocks.EmphasisBits);
}
