using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>One triangular filter.</summary>
/// <param name="LogGainQ8">The gain that gives it unit area.</param>
/// <param name="FloorQ8">What the rounding of 16-bit samples leaves in it; anything lower is digital silence.</param>
internal readonly record struct MelBand(short FirstBin, short BinCount, short LogGainQ8, short FloorQ8);

/// <summary>
/// The mel filterbank, from a spectrum to log-mel bands. The weights are square roots, applied before squaring: a
/// weighted power would not fit 32 bits, while the sum of all the powers does (Parseval).
/// </summary>
internal sealed class MelFilterbank
{
    public const int LogLimitQ8 = 16 * Fixed.OneQ8;

    /// <summary>The weights of each band in turn, padded with zeros to whole vectors.</summary>
    private readonly short[] _paddedQ15;

    private readonly BandValues<short> _logGainsQ8;
    private readonly BandValues<short> _floorsQ8;

    public MelFilterbank(MelBand[] bands, short[] rootWeightsQ15)
    {
        Require.That(bands.Length == Frames.BandCount, "number of mel bands");
        int count = 0;
        foreach (MelBand band in bands)
        {
            Require.Within(band.BinCount, 1, Frames.BinCount, "mel band");
            Require.Within(band.FirstBin, 1, Frames.BinCount - band.BinCount, "mel band");
            Require.Within(band.LogGainQ8, -LogLimitQ8, 0, "mel gain");
            Require.Within(band.FloorQ8, -LogLimitQ8, LogLimitQ8, "mel floor");
            count += band.BinCount;
        }

        Require.Table(rootWeightsQ15, count, 0, short.MaxValue, "mel weights");
        Bands = bands;
        RootWeightsQ15 = rootWeightsQ15;
        _paddedQ15 = new short[count + bands.Length * Simd.ShortLanes];
        for (int index = 0, from = 0, to = 0; index < bands.Length; index++)
        {
            MelBand band = bands[index];
            (_logGainsQ8[index], _floorsQ8[index]) = (band.LogGainQ8, band.FloorQ8);
            Array.Copy(rootWeightsQ15, from, _paddedQ15, to, band.BinCount);
            from += band.BinCount;
            to += (band.BinCount + Simd.ShortLanes - 1) & -Simd.ShortLanes;
        }
    }

    public MelBand[] Bands { get; }

    /// <summary>The weights of each band in turn.</summary>
    public short[] RootWeightsQ15 { get; }

    /// <summary>Takes the result of <see cref="RealFft"/>, and its scale.</summary>
    public void Apply(ReadOnlySpan<short> spectrum, FrameScale scale, LogMath math, Span<short> bandsQ8)
    {
        BandValues<int> powers = default;
        if (Simd.IsSupported)
        {
            PowersVector(spectrum[..RealFft.ArrayLength], powers);
        }
        else
        {
            PowersScalar(spectrum, powers);
        }

        bandsQ8 = bandsQ8[..Frames.BandStride];
        for (int band = 0; band < Frames.BandCount; band++)
        {
            bandsQ8[band] = (short)math.LogQ8(unchecked((uint)powers[band]), 2 * scale.FractionBits);
        }

        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> ownQ8 =
                Simd.Load<short>(bandsQ8, band) + Simd.Load<short>(_logGainsQ8, band) + Simd.All(2 * scale.CutQ8);
            Simd.Store(Vector128.Max(ownQ8, Simd.Load<short>(_floorsQ8, band)) & BandLanes.Mask(band), bandsQ8, band);
        }
    }

    internal void PowersVector(ReadOnlySpan<short> spectrum, Span<int> powers)
    {
        ReadOnlySpan<short> weightsQ15 = _paddedQ15;
        MelBand[] bands = Bands;
        for (int band = 0; band < bands.Length; band++)
        {
            ReadOnlySpan<short> bins = spectrum.From(bands[band].FirstBin);
            Vector128<int> sums = default;
            for (int left = bands[band].BinCount; left > 0; left -= Simd.ShortLanes)
            {
                Vector128<short> ownQ15 = Simd.Load(weightsQ15, 0);
                Vector128<short> re = Simd.MultiplyQ15(Simd.Load(bins, 0), ownQ15);
                Vector128<short> im = Simd.MultiplyQ15(Simd.Load(bins, RealFft.Imaginary), ownQ15);
                sums = Simd.AddSquares(Simd.AddSquares(sums, re), im);
                weightsQ15 = weightsQ15.From(Simd.ShortLanes);
                bins = bins.From(Simd.ShortLanes);
            }

            powers.At(band) = Vector128.Sum(sums);
        }
    }

    internal void PowersScalar(ReadOnlySpan<short> spectrum, Span<int> powers)
    {
        for (int band = 0, at = 0; band < Frames.BandCount; band++)
        {
            powers[band] = 0;
            for (int bin = Bands[band].FirstBin; bin < Bands[band].FirstBin + Bands[band].BinCount; bin++, at++)
            {
                int re = Fixed.MultiplyQ15(spectrum[bin], RootWeightsQ15[at]);
                int im = Fixed.MultiplyQ15(spectrum[RealFft.Imaginary + bin], RootWeightsQ15[at]);
                powers[band] += re * re + im * im;
            }
        }
    }
}
