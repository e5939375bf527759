using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>Linear echo that is still in the error.</summary>
/// <param name="Lag">A block of the microphone holds most of it from the reference's block so many earlier.</param>
/// <param name="CoherenceQ15">The squared phase coherence at that lag, less that of chance.</param>
internal readonly record struct EchoEvidence(long Lag, int CoherenceQ15);

/// <summary>
/// Delay estimation by the phase transform (PHAT): for each lag, a running mean of the phase differences between the
/// error and the reference. Before the filter is locked the error is the microphone, and this finds the echo.
/// Afterwards it finds what the filter misses, and so tells a change of the path from the driver's speech.
/// </summary>
internal sealed class DelayEstimator(ReferenceHistory history, SpectrogramRing spectrogram, WideFft fft)
{
    /// <summary>416 ms back from the newest reference.</summary>
    public const int LagCount = 26;

    /// <summary>250 Hz to 4.25 kHz: above a car's rumble, and where any loudspeaker plays.</summary>
    private const int FirstBin = 8, BinCount = 128;

    /// <summary>The means are over about 2^this blocks. Longer finds a fainter echo, and finds it later.</summary>
    private const int MemoryBits = 3;

    /// <summary>A bin fades out under this size, which is that of rounding to 16 bits.</summary>
    private const int FaintQ3 = 30 << Blocks.SampleBits;

    private const int RingLength = 32;
    private const int RowLength = 2 * BinCount;

    private readonly short[] _referencePhasesQ14 = new short[RingLength * RowLength];
    private readonly int[] _referencePowersQ15 = new int[RingLength];
    private readonly short[] _meansQ13 = new short[RingLength * RowLength];

    /// <summary>For each lag, the coherence that unrelated sounds would have.</summary>
    private readonly int[] _chancesQ15 = new int[RingLength];

    private readonly short[] _errorPhasesQ14 = new short[RowLength];
    private readonly short[] _samples = new short[WideFft.Size + Simd.ShortLanes];
    private readonly int[] _emphasisedQ3 = new int[WideFft.Size];
    private readonly int[] _spectrumQ3 = new int[Spectrum.Length];
    private long _blockCount;

    public void Reset()
    {
        _blockCount = 0;
        Array.Clear(_meansQ13);
        Array.Clear(_chancesQ15);
    }

    /// <summary>Takes the error in a block of the microphone, and returns the likeliest lag.</summary>
    public EchoEvidence Update(long block, ReadOnlySpan<int> errorQ3)
    {
        CatchUp();
        int errorPowerQ15 = ToPhases(errorQ3, _errorPhasesQ14);
        EchoEvidence best = default;
        for (long source = Math.Max(_blockCount - LagCount, 0); source < _blockCount; source++)
        {
            (int row, int lag) = ((int)(source & (RingLength - 1)), (int)((block - source) & (RingLength - 1)));
            if (_referencePowersQ15[row] == 0)
            {
                continue;
            }

            const int Kept = (1 << MemoryBits) - 1;
            int powerQ15 = Fixed.MultiplyQ15(errorPowerQ15, _referencePowersQ15[row]);
            _chancesQ15[lag] = Fixed.RoundShift(Kept * Kept * _chancesQ15[lag] + powerQ15, 2 * MemoryBits);
            int coherenceQ15 = Average(_referencePhasesQ14.AsSpan(row * RowLength), _meansQ13.AsSpan(lag * RowLength))
                - _chancesQ15[lag];
            best = coherenceQ15 > best.CoherenceQ15 ? new(block - source, coherenceQ15) : best;
        }

        return best;
    }

    /// <summary>Scales each bin to a size near 1, and returns their mean power.</summary>
    private static int ToPhases(ReadOnlySpan<int> spectrumQ3, Span<short> phasesQ14)
    {
        long powerQ28 = 0;
        for (int bin = 0; bin < BinCount; bin++)
        {
            (int re, int im) = (spectrumQ3[FirstBin + bin], spectrumQ3[Spectrum.Imaginary + FirstBin + bin]);
            int smaller = Fixed.Min(Fixed.Abs(re), Fixed.Abs(im));
            int size = Fixed.Abs(re) + Fixed.Abs(im) - (smaller >> 1) - (smaller >> 3);
            long reciprocalQ44 = (1L << 44) / (size + FaintQ3);
            (int reQ14, int imQ14) = ((int)(re * reciprocalQ44 >> 30), (int)(im * reciprocalQ44 >> 30));
            (phasesQ14[bin], phasesQ14[BinCount + bin]) = ((short)reQ14, (short)imQ14);
            powerQ28 += reQ14 * reQ14 + imQ14 * imQ14;
        }

        return (int)(powerQ28 / BinCount >> 13);
    }

    /// <summary>Moves a lag's means towards the newest differences, and returns their mean power.</summary>
    private int Average(ReadOnlySpan<short> referenceQ14, Span<short> meansQ13)
    {
        ReadOnlySpan<short> errorQ14 = _errorPhasesQ14;
        Vector128<int> powersQ22 = default;
        for (nint bin = 0; bin < BinCount; bin += Simd.ShortLanes)
        {
            Vector128<short> a = Simd.Load(errorQ14, bin), b = Simd.Load(errorQ14, BinCount + bin);
            Vector128<short> c = Simd.Load(referenceQ14, bin), d = Simd.Load(referenceQ14, BinCount + bin);
            Vector128<short> re = Simd.Load<short>(meansQ13, bin), im = Simd.Load<short>(meansQ13, BinCount + bin);
            re += Simd.RoundShift(Simd.MultiplyQ15(a, c) + Simd.MultiplyQ15(b, d) - re, MemoryBits);
            im += Simd.RoundShift(Simd.MultiplyQ15(b, c) - Simd.MultiplyQ15(a, d) - im, MemoryBits);
            Simd.Store(re, meansQ13, bin);
            Simd.Store(im, meansQ13, BinCount + bin);
            powersQ22 = Simd.AddSquares(Simd.AddSquares(powersQ22, re >> 2), im >> 2);
        }

        return Vector128.Sum(powersQ22) / BinCount >> 7;
    }

    /// <summary>Takes the phases of the reference's new blocks, each with the one before it.</summary>
    private void CatchUp()
    {
        long count = history.Count / Blocks.Length;
        for (_blockCount = Math.Max(_blockCount, count - LagCount); _blockCount < count; _blockCount++)
        {
            int row = (int)(_blockCount & (RingLength - 1));
            long start = (_blockCount - 1) * Blocks.Length;
            _referencePowersQ15[row] = 0;
            if (history.HasSound(start, WideFft.Size))
            {
                Array.Clear(_emphasisedQ3);
                for (int channel = 0; channel < history.ChannelCount; channel++)
                {
                    history.Read(channel, start - 1, _samples);
                    PreEmphasis.Add(_samples, _emphasisedQ3, shift: history.ChannelCount - 1);
                }

                fft.Forward(_emphasisedQ3, _spectrumQ3);
                spectrogram.Write(_blockCount, _spectrumQ3, spansTwoBlocks: true);
                _referencePowersQ15[row] = ToPhases(_spectrumQ3, _referencePhasesQ14.AsSpan(row * RowLength));
            }
        }
    }
}
