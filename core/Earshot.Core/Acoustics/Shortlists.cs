using System.Runtime.Intrinsics;
using Earshot.Arithmetic;

namespace Earshot.Acoustics;

/// <summary>For one frame, the few Gaussians of each codebook and stream that are near enough to count.</summary>
internal sealed class Shortlists(Codebooks codebooks, LogMath math)
{
    private const int Lanes = Codebooks.Lanes;

    private readonly short[] _spreadFeatures = new short[codebooks.StreamCount * codebooks.Width * Lanes];
    private readonly short[] _gaussians = new short[codebooks.Count * codebooks.StreamCount * Lanes];
    private readonly ushort[] _likelihoodsQ15 = new ushort[codebooks.Count * codebooks.StreamCount * Lanes];
    private readonly short[] _costsQ4 = new short[Lanes];

    /// <summary>The places in their codebook of those that <see cref="MakeQ8"/> chose, stream by stream.</summary>
    public ReadOnlySpan<short> Gaussians(int codebook) => _gaussians.AsSpan(codebook * Length, Length);

    /// <summary>Their likelihoods, as shares of the highest in their stream.</summary>
    public ReadOnlySpan<ushort> LikelihoodsQ15(int codebook) => _likelihoodsQ15.AsSpan(codebook * Length, Length);

    private int Length => codebooks.StreamCount * Lanes;

    public void TurnTo(ReadOnlySpan<short> features)
    {
        for (int i = 0; i < features.Length; i++)
        {
            Vector128.Create(features[i]).CopyTo(_spreadFeatures, i * Lanes);
        }
    }

    /// <summary>Makes a codebook's lists, and returns the cost of the nearest Gaussians of all streams.</summary>
    public int MakeQ8(int codebook)
    {
        const int ToQ8 = 8 - Codebooks.CostBits;
        int totalQ4 = 0;
        for (int stream = 0; stream < codebooks.StreamCount; stream++)
        {
            int book = codebook * codebooks.StreamCount + stream;
            ReadOnlySpan<short> features = _spreadFeatures.AsSpan(stream * codebooks.Width * Lanes);
            codebooks.FindNearest(book, features, _gaussians.AsSpan(book * Lanes), _costsQ4);
            int lowestQ4 = short.MaxValue;
            foreach (short costQ4 in _costsQ4)
            {
                lowestQ4 = Fixed.Min(lowestQ4, costQ4);
            }

            Span<ushort> likelihoodsQ15 = _likelihoodsQ15.AsSpan(book * Lanes, Lanes);
            for (int lane = 0; lane < Lanes; lane++)
            {
                likelihoodsQ15[lane] = (ushort)math.NegativeExpQ15((_costsQ4[lane] - lowestQ4) << ToQ8);
            }

            totalQ4 += lowestQ4;
        }

        return totalQ4 << ToQ8;
    }
}
