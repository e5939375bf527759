using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Enhancement;

/// <summary>
/// The residual echo's expected power, in the front end's mel bands. It is added to each frame's noise, so that
/// the MMSE estimate removes it as it does any noise, and no suppressor touches the speech.
/// </summary>
internal sealed class ResidualEcho(MelFilterbank mel, LogMath math)
{
    /// <summary>More blocks than the front end holds back while it first measures the noise.</summary>
    private const int RingBlocks = 128;

    /// <summary>
    /// ln(159 / 2¹⁵): from a bin's power in two blocks of Q3 samples to that in a Hamming-windowed frame. The front
    /// end's pre-emphasis is stronger, so under 500 Hz this overrates the residual by a few dB.
    /// </summary>
    private const int ToFrameQ8 = -1364;

    /// <summary>
    /// That of the residual about what is expected. More trusts the prior of speech over a band near it.
    /// </summary>
    private const int DeviationQ8 = 180;

    /// <summary>
    /// A Kalman filter that is converging overrates its residual, which would bury the driver. What it overrates it by
    /// is taken off, and followed in about 2^these blocks: up at once, and down slowly, since speech hides it.
    /// </summary>
    private const int ExcessRiseBits = 2, ExcessFallBits = 4;

    /// <summary>So many bins of this size stay within what the filterbank takes.</summary>
    private const int AmplitudeBits = 11;

    private readonly BandMatrix _bandsQ8 = new(RingBlocks);
    private readonly bool[] _hasEcho = new bool[RingBlocks];
    private readonly short[] _amplitudes = new short[RealFft.ArrayLength];
    private BandValues<short> _meanQ8;
    private BandValues<short> _deviationQ8;
    private long _blockCount;
    private int _excessQ8;

    /// <summary>The next frame's place in the stream.</summary>
    private long _position = -NoisyFrameStream.MarginFrames;

    public void Reset() => (_blockCount, _excessQ8, _position) = (0, 0, -NoisyFrameStream.MarginFrames);

    /// <param name="residualQ8">
    /// The next block's <see cref="AdaptiveFilter.ResidualQ8"/>; empty if it has no echo.
    /// </param>
    /// <param name="excessQ8">Its <see cref="Innovation.ExcessQ8"/>.</param>
    public void Add(ReadOnlySpan<short> residualQ8, int excessQ8)
    {
        int place = (int)(_blockCount++ % RingBlocks);
        _hasEcho[place] = !residualQ8.IsEmpty;
        if (residualQ8.IsEmpty)
        {
            return;
        }

        int riseQ8 = Math.Max(excessQ8, 0) - _excessQ8;
        _excessQ8 += riseQ8 >> (riseQ8 > 0 ? ExcessRiseBits : ExcessFallBits);
        Vector128<short> highestQ8 = Simd.Load(residualQ8, 0);
        for (nint bin = 0; bin < Spectrum.BinCount; bin += Simd.ShortLanes)
        {
            highestQ8 = Vector128.Max(highestQ8, Simd.Load(residualQ8, bin));
        }

        int peakQ8 = Simd.Highest(highestQ8);
        for (int bin = 0; bin < Spectrum.BinCount; bin++)
        {
            _amplitudes[bin] = (short)(math.NegativeExpQ15((peakQ8 - residualQ8[bin]) >> 1) >> (15 - AmplitudeBits));
        }

        var scale = new FrameScale(AmplitudeBits, (peakQ8 - _excessQ8 + ToFrameQ8) / 2);
        mel.Apply(_amplitudes, scale, math, _bandsQ8[place]);
    }

    /// <summary>The stream's next frame, with the residual in its noise. It is valid until the next call.</summary>
    public NoisyFrame AddTo(NoisyFrame frame)
    {
        // The two blocks nearest to the frame's middle.
        long later = (_position++ * Frames.Hop + (Frames.Length + Blocks.Length) / 2) / Blocks.Length;
        (int? first, int? second) = (PlaceOf(later - 1), PlaceOf(later));
        if (frame.IsSilent || (first ?? second) is not int one)
        {
            return frame;
        }

        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> echoQ8 =
                math.AddQ8(_bandsQ8.Load(one, band), _bandsQ8.Load(second ?? one, band)) - Simd.All(Fixed.Ln2Q8);
            Vector128<short> noiseQ8 = Simd.Load(frame.NoiseMeanQ8, band);
            Vector128<short> deviationQ8 = Simd.Load(frame.NoiseDeviationQ8, band);
            Vector128<short> smallerQ8 = math.ShareQ8.At(Vector128.Abs(echoQ8 - noiseQ8));
            Vector128<short> echoSharesQ8 = BandLanes.Mask(band) & Vector128.ConditionalSelect(
                Vector128.GreaterThan(echoQ8, noiseQ8), Simd.All(Fixed.OneQ8) - smallerQ8, smallerQ8);
            Simd.Store(math.AddQ8(noiseQ8, echoQ8) & BandLanes.Mask(band), _meanQ8, band);
            Vector128<short> widenQ8 = Vector128.Max(Simd.All(DeviationQ8) - deviationQ8, default);
            Simd.Store(deviationQ8 + Simd.MultiplyQ15(widenQ8 << 1, echoSharesQ8 << 6), _deviationQ8, band);
        }

        return new NoisyFrame(frame.BandsQ8, _meanQ8, _deviationQ8) { Hop = frame.Hop };
    }

    private int? PlaceOf(long block) =>
        block >= 0 && block < _blockCount && block >= _blockCount - RingBlocks && _hasEcho[block % RingBlocks]
            ? (int)(block % RingBlocks)
            : null;
}
