using Earshot.Acoustics;
using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Adapting;

/// <summary>
/// A mixture over a frame's bands, with a vector for each component. The vectors are added to the bands, each by its
/// component's posterior (Pan and Waibel, eq. 2.6).
/// </summary>
internal sealed class BandCorrections
{
    public const int MaxComponents = 256;
    public const int ShareBits = 12;

    /// <summary>35 dB.</summary>
    public const int LimitQ8 = 8 * Fixed.OneQ8;

    /// <param name="mixture">One state, over the bands in Q7.</param>
    /// <param name="vectors">From the posteriors to the correction of each band, in Q8.</param>
    public BandCorrections(GaussianMixtures mixture, AffineMap vectors)
    {
        Require.That(mixture is { StateCount: 1, Dimensions: Frames.BandStride }, "mixture of the corrections");
        Require.Within(mixture.ComponentCounts[0], 1, MaxComponents, "number of corrections");
        Require.That(
            (vectors.InputCount, vectors.OutputCount) == (mixture.ComponentCounts[0], Frames.BandCount),
            "number of corrections");
        Mixture = mixture;
        Vectors = vectors;
    }

    public GaussianMixtures Mixture { get; }

    public AffineMap Vectors { get; }

    public int Count => Vectors.InputCount;

    /// <summary>Writes each component's posterior. The bands are within ±32 nats, and padded.</summary>
    public void Weigh(ReadOnlySpan<short> bandsQ8, LogMath math, Span<short> sharesQ12)
    {
        BandValues<short> bandsQ7 = default;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            bandsQ7[band] = (short)(bandsQ8[band] >> 1);
        }

        Span<int> sharesQ15 = stackalloc int[Count];
        math.ToShares(Mixture.Score(0, bandsQ7, sharesQ15), sharesQ15);
        for (int i = 0; i < sharesQ15.Length; i++)
        {
            sharesQ12[i] = (short)Fixed.RoundShift(sharesQ15[i], 15 - ShareBits);
        }
    }

    public void Apply(Span<short> bandsQ8, LogMath math)
    {
        Span<short> sharesQ12 = stackalloc short[Count];
        Weigh(bandsQ8, math, sharesQ12);
        BandValues<short> correctionsQ8 = default;
        Vectors.Apply(sharesQ12, correctionsQ8);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            bandsQ8[band] += correctionsQ8[band];
        }
    }
}
