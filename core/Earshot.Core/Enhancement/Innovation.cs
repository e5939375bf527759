using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// The Kalman filter's innovation: a block's error, and the variance expected of it in each bin. That is the residual
/// echo plus the near end, so a driver who speaks makes every step small, with no double-talk detector.
/// </summary>
internal sealed class Innovation(LogMath math)
{
    public const int WhitenedBits = 14;

    /// <summary>The log of a power under any signal's, in the squared units of a spectrum.</summary>
    private const int NothingQ8 = -30 * Fixed.OneQ8;

    /// <summary>−ln ¼ and −ln ¾: the near end's power is averaged over about four blocks.</summary>
    private const int NewShareCostQ8 = 355, OldShareCostQ8 = 74;

    /// <summary>What rounding to 16 bits leaves in a bin. It bounds the whitening gains.</summary>
    private const int LeastPowerQ6 = 32 << (2 * Blocks.SampleBits);

    /// <summary>The excess is taken from 250 Hz to 4.25 kHz, and no bin counts for more than so many nats.</summary>
    private const int FirstSpeechBin = 8, SpeechBinCount = 128, LargestExcessQ8 = 4 * Fixed.OneQ8;

    private const int GainBits = 35;
    private const int LargestWhitenedQ14 = 1024 << WhitenedBits;

    private readonly short[] _powersQ8 = new short[Spectrum.BinCount];
    private readonly short[] _nearEndQ8 = new short[Spectrum.BinCount];
    private readonly short[] _variancesQ8 = new short[Spectrum.BinCount];
    private readonly int[] _gainsQ35 = new int[Spectrum.BinCount];
    private readonly int[] _whitenedQ14 = new int[Spectrum.Length];

    /// <summary>Their logs.</summary>
    public ReadOnlySpan<short> VariancesQ8 => _variancesQ8;

    /// <summary>
    /// The error over its deviation. No bin is larger than √2, since the near end's power includes it.
    /// </summary>
    public Span<int> WhitenedQ14 => _whitenedQ14;

    /// <summary>
    /// The mean log by which the residual that was expected exceeds the whole error, over the bins of speech. Where it
    /// is above zero, the filter is better than it believes.
    /// </summary>
    public int ExcessQ8 { get; private set; }

    public void Reset() => Array.Fill(_nearEndQ8, (short)NothingQ8);

    /// <param name="errorQ3">The spectrum of a block of zeros and a block of error.</param>
    /// <param name="residualQ8">The log power of the residual echo, as it would be in two whole blocks.</param>
    public void Update(ReadOnlySpan<int> errorQ3, ReadOnlySpan<short> residualQ8)
    {
        errorQ3 = errorQ3[..Spectrum.Length];
        for (nint bin = 0; bin < Spectrum.BinCount; bin++)
        {
            _powersQ8.At(bin) = (short)math.LogQ8((ulong)(Spectrum.PowerAt(errorQ3, bin) + LeastPowerQ6), 0);
        }

        for (nint bin = 0; bin < Spectrum.BinCount; bin += Simd.ShortLanes)
        {
            Vector128<short> nearEndQ8 = math.AddQ8(
                Simd.Load<short>(_nearEndQ8, bin) - Simd.All(OldShareCostQ8),
                Simd.Load<short>(_powersQ8, bin) - Simd.All(NewShareCostQ8));
            Simd.Store(nearEndQ8, _nearEndQ8, bin);
            Simd.Store(math.AddQ8(nearEndQ8 + Simd.All(Fixed.Ln2Q8), Simd.Load(residualQ8, bin)), _variancesQ8, bin);
        }

        for (nint bin = 0; bin < Spectrum.BinCount; bin++)
        {
            _gainsQ35.At(bin) = math.Exp(-_variancesQ8.At(bin) >> 1, GainBits);
        }

        Whiten(errorQ3, _whitenedQ14, Spectrum.BinCount);
        ExcessQ8 = MeanExcessQ8(residualQ8);
    }

    /// <summary>Divides the first bins of any spectrum by the error's deviations. It may work in place.</summary>
    public void Whiten(ReadOnlySpan<int> spectrumQ3, Span<int> whitenedQ14, int binCount)
    {
        for (nint bin = 0; bin < binCount; bin += Simd.IntLanes)
        {
            ComplexLanes.Load(spectrumQ3, bin)
                .Times(Simd.Load<int>(_gainsQ35, bin), GainBits - WhitenedBits, LargestWhitenedQ14)
                .Store(whitenedQ14, bin);
        }
    }

    private int MeanExcessQ8(ReadOnlySpan<short> residualQ8)
    {
        Vector128<short> sumsQ8 = default, limitQ8 = Simd.All(LargestExcessQ8);
        for (nint bin = FirstSpeechBin; bin < FirstSpeechBin + SpeechBinCount; bin += Simd.ShortLanes)
        {
            Vector128<short> errorQ8 = Simd.Load<short>(_nearEndQ8, bin) + Simd.All(Fixed.Ln2Q8);
            sumsQ8 += Vector128.Clamp(Simd.Load(residualQ8, bin) - errorQ8, -limitQ8, limitQ8);
        }

        return Simd.Sum(sumsQ8) / SpeechBinCount;
    }
}
