using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Tied;

/// <summary>
/// Gaussian selection: for one frame, the few Gaussians of each codebook and stream that are near enough to count.
/// </summary>
internal sealed class GaussianSelection(Codebooks codebooks, LogMath math)
{
    private const int Lanes = Codebooks.Lanes;
    private const int ToQ8 = 8 - Codebooks.CostBits;
    private const int WidestGapQ4 = (LogMath.ExpTableLength - 1) >> ToQ8;

    private readonly short[] _spreadFeatures = new short[codebooks.StreamCount * codebooks.Width * Lanes];
    private readonly short[] _gaussians = new short[codebooks.Count * codebooks.StreamCount * Lanes];
    private readonly ushort[] _likelihoodsQ15 = new ushort[codebooks.Count * codebooks.StreamCount * Lanes];
    private readonly int _length = codebooks.StreamCount * Lanes;

    /// <summary>The places in their codebook of those that <see cref="MakeQ8"/> chose, stream by stream.</summary>
    public ReadOnlySpan<short> Gaussians(int codebook) => _gaussians.AsSpan(codebook * _length, _length);

    /// <summary>Their likelihoods, as shares of the highest in their stream.</summary>
    public ReadOnlySpan<ushort> LikelihoodsQ15(int codebook) => _likelihoodsQ15.AsSpan(codebook * _length, _length);

    public void TurnTo(ReadOnlySpan<short> features)
    {
        Span<short> spread = _spreadFeatures.AsSpan(0, features.Length * Lanes);
        for (int i = 0; i < features.Length; i++)
        {
            Simd.Store(Vector128.Create(features[i]), spread, i * Lanes);
        }
    }

    /// <summary>Makes a codebook's lists, and returns the cost of the nearest Gaussians of all streams.</summary>
    public int MakeQ8(int codebook)
    {
        ushort[] expTableQ15 = math.ExpTableQ15;
        InlineArray8<short> scratch = default;
        int totalQ4 = 0;
        for (int stream = 0; stream < codebooks.StreamCount; stream++)
        {
            int book = codebook * codebooks.StreamCount + stream;
            ReadOnlySpan<short> features = _spreadFeatures.From(stream * codebooks.Width * Lanes);
            codebooks.FindNearest(book, features, _gaussians.From(book * Lanes), scratch);
            Vector128<short> costsQ4 = Simd.Load<short>(scratch, 0);
            int lowestQ4 = Simd.Lowest(costsQ4);
            Vector128<ushort> gapsQ8 =
                (Vector128.Min(costsQ4 - Simd.All(lowestQ4), Simd.All(WidestGapQ4)) << ToQ8).AsUInt16();
            Simd.Store(Simd.Gather(expTableQ15, gapsQ8), _likelihoodsQ15.From(0), book * Lanes);
            totalQ4 += lowestQ4;
        }

        return totalQ4 << ToQ8;
    }

    /// <summary>What a state's weights add to the cost that <see cref="MakeQ8"/> gave for its codebook.</summary>
    /// <param name="codebook">One that has its lists.</param>
    /// <param name="weights">The state's <see cref="TiedMixtureModel.Weights"/>.</param>
    /// <param name="scaleQ24">The <see cref="TiedMixtureModel.ScaleQ24"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MixQ8(int codebook, ReadOnlySpan<byte> weights, ReadOnlySpan<int> scaleQ24)
    {
        ReadOnlySpan<short> own = _gaussians.From(codebook * _length);
        ReadOnlySpan<ushort> ownQ15 = _likelihoodsQ15.From(codebook * _length);
        (int size, LogMath logs, int costQ8) = (codebooks.Size, math, 0);
        for (int left = _length; left > 0; left -= Lanes)
        {
            long sum = WeighFour(weights, scaleQ24, own, ownQ15, 0) + WeighFour(weights, scaleQ24, own, ownQ15, 4);
            costQ8 -= logs.LogQ8((ulong)sum, TiedMixtureModel.WeightBits + 15);
            weights = weights.From(size);
            own = own.From(Lanes);
            ownQ15 = ownQ15.From(Lanes);
        }

        return costQ8;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long WeighFour(
        ReadOnlySpan<byte> weights,
        ReadOnlySpan<int> scaleQ24,
        ReadOnlySpan<short> own,
        ReadOnlySpan<ushort> ownQ15,
        nint at) =>
        (long)scaleQ24.At(weights.At(own.At(at))) * ownQ15.At(at)
        + (long)scaleQ24.At(weights.At(own.At(at + 1))) * ownQ15.At(at + 1)
        + (long)scaleQ24.At(weights.At(own.At(at + 2))) * ownQ15.At(at + 2)
        + (long)scaleQ24.At(weights.At(own.At(at + 3))) * ownQ15.At(at + 3);
}
