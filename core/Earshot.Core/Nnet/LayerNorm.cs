using System.Numerics;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Nnet;

/// <summary>Layer normalisation to zero mean and unit variance. Any gain and bias are the next layer's.</summary>
internal static class LayerNorm
{
    /// <summary>With up to 256 values, none lies 16 deviations from the mean.</summary>
    public const int OutputBits = 10;

    public const int MaxWidth = 256;

    /// <summary>Inputs within this stay within 16 bits when their mean is taken off.</summary>
    public const short InputLimit = short.MaxValue / 2;

    /// <param name="input">Whole vectors, in any format.</param>
    public static void Apply(ReadOnlySpan<short> input, Span<short> output)
    {
        output = output[..input.Length];
        Vector128<int> sums = default;
        for (nint i = 0; i < input.Length; i += Simd.ShortLanes)
        {
            sums += Simd.MultiplyPairs(Simd.Load(input, i), Simd.All(1));
        }

        Vector128<short> mean = Simd.All(Vector128.Sum(sums) / input.Length);
        Vector128<ulong> squares = default;
        for (nint i = 0; i < input.Length; i += Simd.ShortLanes)
        {
            Vector128<short> centred = Simd.Load(input, i) - mean;
            (Vector128<ulong> lower, Vector128<ulong> upper) =
                Vector128.Widen(Simd.MultiplyPairs(centred, centred).AsUInt32());
            squares += lower + upper;
        }

        // The variance is scaled by a power of four to 29 or 30 bits, so that its root has 15.
        ulong varianceQ8 = (Vector128.Sum(squares) << 8) / (ulong)input.Length + Fixed.OneQ8;
        int halfShift = BitOperations.Log2(varianceQ8) / 2;
        int root = Fixed.SquareRoot((int)((varianceQ8 << 20) >> (2 * halfShift - 8)));
        Vector128<short> reciprocal = Simd.All(((1 << 29) - 1) / root);
        int shift = halfShift + 11 - OutputBits;
        for (nint i = 0; i < input.Length; i += Simd.ShortLanes)
        {
            (Vector128<int> lower, Vector128<int> upper) = Simd.MultiplyWide(Simd.Load(input, i) - mean, reciprocal);
            Simd.Store(Simd.Narrow(Simd.RoundShift(lower, shift), Simd.RoundShift(upper, shift)), output, i);
        }
    }
}
