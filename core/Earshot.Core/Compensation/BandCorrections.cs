using System.Runtime.Intrinsics;
using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Compensation;

/// <summary>
/// Feature-space correction vectors, one for each component of a GMM over a frame's bands. The vectors are added to the
/// bands, each by its component's posterior (Pan and Waibel, eq. 2.6), after those have been scaled by α
/// (eq. 2.4).
/// </summary>
internal sealed class BandCorrections
{
    public const int MaxComponents = 256;
    public const int ShareBits = 12;
    public const int OneQ12 = 1 << 12, MaxScaleQ12 = 3 * OneQ12 / 2;

    /// <summary>35 dB.</summary>
    public const int LimitQ8 = 8 * Fixed.OneQ8;

    /// <param name="mixture">One state, over the bands in Q7.</param>
    /// <param name="vectors">From the posteriors to the correction of each band, in Q8.</param>
    /// <param name="scaleQ12">α, from 0 to 1.5.</param>
    public BandCorrections(GmmSet mixture, AffineMap vectors, int scaleQ12 = OneQ12)
    {
        Require.Within(scaleQ12, 0, MaxScaleQ12, "scale of the corrections");
        Require.That(mixture is { StateCount: 1, Dimensions: Frames.BandStride }, "mixture of the corrections");
        Require.Within(mixture.ComponentCounts[0], 1, MaxComponents, "number of corrections");
        Require.That(
            (vectors.InputCount, vectors.OutputCount) == (mixture.ComponentCounts[0], Frames.BandCount),
            "number of corrections");
        Mixture = mixture;
        Vectors = vectors;
        ScaleQ12 = scaleQ12;
    }

    public GmmSet Mixture { get; }

    public AffineMap Vectors { get; }

    public int ScaleQ12 { get; }

    public bool IsScaled => ScaleQ12 != OneQ12;

    public int Count => Vectors.InputCount;

    public static BandCorrections Read(FieldReader fields) =>
        new(GmmSet.Read(fields, Frames.BandStride), fields.Map(LimitQ8), fields.AtEnd ? OneQ12 : fields.Int());

    public void Write(SectionWriter file)
    {
        Mixture.Write(file);
        file.Map(Vectors);
        if (IsScaled)
        {
            file.Int(ScaleQ12);
        }
    }

    /// <summary>Writes each component's posterior. The bands are within ±32 nats, and padded.</summary>
    public void Weigh(ReadOnlySpan<short> bandsQ8, LogMath math, Span<short> sharesQ12)
    {
        bandsQ8 = bandsQ8[..Frames.BandStride];
        BandValues<short> bandsQ7 = default;
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Simd.Store(Simd.Load(bandsQ8, band) >> 1 & BandLanes.Mask(band), bandsQ7, band);
        }

        Span<int> sharesQ15 = stackalloc int[Count];
        math.ToShares(Mixture.Score(0, bandsQ7, sharesQ15), sharesQ15);
        sharesQ12 = sharesQ12[..Count];
        for (nint i = 0; i < sharesQ15.Length; i += Simd.ShortLanes)
        {
            Vector128<int> lowerQ12 = Simd.RoundShift(Simd.Load<int>(sharesQ15, i), 15 - ShareBits);
            Vector128<int> upperQ12 = Simd.RoundShift(Simd.Load<int>(sharesQ15, i + Simd.IntLanes), 15 - ShareBits);
            Simd.Store(Simd.Narrow(lowerQ12, upperQ12), sharesQ12, i);
        }
    }

    public void Apply(Span<short> bandsQ8, LogMath math)
    {
        Span<short> sharesQ12 = stackalloc short[Count];
        Weigh(bandsQ8, math, sharesQ12);
        BandValues<short> correctionsQ8 = default;
        Vectors.Apply(sharesQ12, correctionsQ8);
        for (int band = 0; IsScaled && band < Frames.BandCount; band++)
        {
            int scaledQ8 = Fixed.RoundShift(bandsQ8[band] * ScaleQ12, 12);
            bandsQ8[band] = (short)Math.Clamp(scaledQ8, -SpeechLevel.RangeQ8, SpeechLevel.RangeQ8);
        }

        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Simd.Store(Simd.Load<short>(bandsQ8, band) + Simd.Load<short>(correctionsQ8, band), bandsQ8, band);
        }
    }
}
