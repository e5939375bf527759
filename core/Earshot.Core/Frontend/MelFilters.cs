using System.Runtime.Intrinsics;
using Earshot.Arithmetic;

namespace Earshot.Frontend;

/// <summary>One triangular filter.</summary>
/// <param name="FirstBin">The lowest bin that it covers.</param>
/// <param name="BinCount">Its width, padded to whole vectors.</param>
/// <param name="LogGainQ8">The gain that gives it unit area.</param>
/// <param name="FloorQ8">What the rounding of 16-bit samples leaves in it; anything lower is digital silence.</param>
internal readonly record struct MelBand(short FirstBin, short BinCount, short LogGainQ8, short FloorQ8);

/// <summary>
/// Sums a spectrum into log-mel bands. The weights are square roots, applied before squaring: a weighted power
/// would not fit 64 bits, while the sum of all the powers does (Parseval).
/// </summary>
internal sealed class MelFilters
{
    public const int LogLimitQ8 = 16 * Fixed.OneQ8;

    private readonly int[] _wideWeightsQ15;

    public MelFilters(MelBand[] bands, short[] rootWeightsQ15)
    {
        Require.That(bands.Length == Frames.BandCount, "number of mel bands");
        foreach (MelBand band in bands)
        {
            Require.Within(band.FirstBin, 0, Frames.BinCount - band.BinCount, "mel band");
            Require.That(band.BinCount > 0 && band.BinCount % Simd.IntLanes == 0, "mel band");
            Require.Within(band.LogGainQ8, -LogLimitQ8, 0, "mel gain");
            Require.Within(band.FloorQ8, -LogLimitQ8, LogLimitQ8, "mel floor");
        }

        Require.Table(rootWeightsQ15, bands.Sum(band => band.BinCount), 0, short.MaxValue, "mel weights");
        Bands = bands;
        RootWeightsQ15 = rootWeightsQ15;
        _wideWeightsQ15 = Array.ConvertAll(rootWeightsQ15, weight => (int)weight);
    }

    public MelBand[] Bands { get; }

    /// <summary>The weights of each band in turn.</summary>
    public short[] RootWeightsQ15 { get; }

    public void Apply(ReadOnlySpan<int> spectrum, int fractionBits, LogMath math, Span<short> bandsQ8)
    {
        ReadOnlySpan<int> remaining = _wideWeightsQ15;
        for (int index = 0; index < Frames.BandCount; index++)
        {
            MelBand band = Bands[index];
            ReadOnlySpan<int> weightsQ15 = remaining[..band.BinCount];
            ReadOnlySpan<int> re = spectrum.Slice(band.FirstBin, band.BinCount);
            ReadOnlySpan<int> im = spectrum.Slice(RealFft.Imaginary + band.FirstBin, band.BinCount);
            long power = Simd.IsSupported ? PowerVector(re, im, weightsQ15) : PowerScalar(re, im, weightsQ15);
            bandsQ8[index] = (short)Math.Max(math.LogQ8((ulong)power, 2 * fractionBits) + band.LogGainQ8, band.FloorQ8);
            remaining = remaining[band.BinCount..];
        }
    }

    internal static long PowerVector(ReadOnlySpan<int> re, ReadOnlySpan<int> im, ReadOnlySpan<int> rootWeightsQ15)
    {
        Vector128<long> sums = Vector128<long>.Zero;
        for (int i = 0; i < rootWeightsQ15.Length; i += Simd.IntLanes)
        {
            Vector128<int> weightsQ15 = Simd.Load(rootWeightsQ15, i);
            sums = Simd.AddSquares(sums, Simd.MultiplyQ15(Simd.Load(re, i), weightsQ15));
            sums = Simd.AddSquares(sums, Simd.MultiplyQ15(Simd.Load(im, i), weightsQ15));
        }

        return Vector128.Sum(sums);
    }

    internal static long PowerScalar(ReadOnlySpan<int> re, ReadOnlySpan<int> im, ReadOnlySpan<int> rootWeightsQ15)
    {
        long sum = 0;
        for (int i = 0; i < rootWeightsQ15.Length; i++)
        {
            long weightedRe = Fixed.MultiplyQ15(re[i], rootWeightsQ15[i]);
            long weightedIm = Fixed.MultiplyQ15(im[i], rootWeightsQ15[i]);
            sum += weightedRe * weightedRe + weightedIm * weightedIm;
        }

        return sum;
    }
}
