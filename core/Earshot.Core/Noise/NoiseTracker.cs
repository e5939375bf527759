using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Noise;

/// <summary>
/// Moves the noise mean towards each frame, as far as each band looks like noise. It needs no model of speech and no
/// level, so it can run all day in front of the endpointer.
/// </summary>
internal sealed class NoiseTracker(LogMath math) : INoiseEstimator
{
    /// <summary>The first frames are averaged, whatever they hold.</summary>
    internal const int AveragedFrames = 8;

    /// <summary>How fast one band moves. Faster follows a change of colour sooner, and lets more speech in.</summary>
    internal const int BandRateQ8 = 6;

    /// <summary>How fast all bands move together. Their mean is steadier than any one, so this can be faster.</summary>
    internal const int CommonRateQ8 = 20;

    internal const int DeviationRateQ8 = 4;

    /// <summary>A band this many deviations above the mean is as likely speech as noise.</summary>
    internal const int SpeechOnsetQ8 = 640;

    /// <summary>What remains of the rates in a frame full of speech, whose weak bands would pass for noise.</summary>
    internal const int SlowestPaceQ8 = 48;

    /// <summary>Limits what a dropout can take off the mean in one frame.</summary>
    internal const int LargestFallQ8 = 3 * Fixed.OneQ8;

    internal const int FirstDeviationQ8 = 140;
    internal const int LowestDeviationQ8 = 72;
    internal const int HighestDeviationQ8 = 384;

    private readonly RunningMinimum _minimum = new();
    private readonly int[] _meanQ16 = new int[Frames.BandCount];
    private readonly int[] _deviationQ16 = new int[Frames.BandCount];
    private readonly int[] _stepsQ8 = new int[Frames.BandCount];
    private readonly int[] _noiseSharesQ8 = new int[Frames.BandCount];
    private readonly short[] _meanQ8 = new short[Frames.BandStride];
    private readonly short[] _deviationQ8 = new short[Frames.BandStride];
    private int _averaged;

    public ReadOnlySpan<short> MeanQ8 => _meanQ8;

    public ReadOnlySpan<short> DeviationQ8 => _deviationQ8;

    public void Reset() => _averaged = 0;

    public void Update(ReadOnlySpan<short> bandsQ8)
    {
        if (_averaged == 0)
        {
            _minimum.Reset(bandsQ8);
            _deviationQ16.AsSpan().Fill(FirstDeviationQ8 << 8);
        }

        _minimum.Update(bandsQ8);
        if (_averaged < AveragedFrames)
        {
            Average(bandsQ8);
        }
        else
        {
            Track(bandsQ8);
        }

        for (int band = 0; band < Frames.BandCount; band++)
        {
            // Noise that jumps up looks like speech, and would never be learned if the minimum did not lift the mean.
            _meanQ16[band] = Fixed.Max(_meanQ16[band], _minimum[band] << 8);
            _meanQ8[band] = (short)Fixed.RoundShift(_meanQ16[band], 8);
            _deviationQ8[band] = (short)Fixed.RoundShift(_deviationQ16[band], 8);
        }
    }

    private void Average(ReadOnlySpan<short> bandsQ8)
    {
        _averaged++;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            _meanQ16[band] += ((bandsQ8[band] << 8) - _meanQ16[band]) / _averaged;
        }
    }

    private void Track(ReadOnlySpan<short> bandsQ8)
    {
        int stepSumQ8 = 0;
        int shareSumQ8 = 0;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int riseQ8 = Fixed.Max(bandsQ8[band] - _meanQ8[band], -LargestFallQ8);
            int pastOnsetQ8 = (riseQ8 << 8) / _deviationQ8[band] - SpeechOnsetQ8;
            int smallerShareQ8 = math.ShareQ8.At(2 * Fixed.Abs(pastOnsetQ8));
            _noiseSharesQ8[band] = pastOnsetQ8 > 0 ? smallerShareQ8 : Fixed.OneQ8 - smallerShareQ8;
            _stepsQ8[band] = Fixed.RoundShift(riseQ8 * _noiseSharesQ8[band], 8);
            stepSumQ8 += _stepsQ8[band];
            shareSumQ8 += _noiseSharesQ8[band];
        }

        // The fourth power of the noise's mean share: near 1 in noise, small once a quarter of the bands hold speech.
        int shareQ8 = shareSumQ8 / Frames.BandCount;
        int squareQ8 = Fixed.RoundShift(shareQ8 * shareQ8, 8);
        int paceQ8 = Fixed.Max(Fixed.RoundShift(squareQ8 * squareQ8, 8), SlowestPaceQ8);
        int commonStepQ16 = stepSumQ8 * CommonRateQ8 / Frames.BandCount;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            // A Gaussian's deviation is 5/4 of its mean absolute error.
            int spreadQ8 = Fixed.Min(Fixed.Abs(bandsQ8[band] - _meanQ8[band]) * 5 / 4, 4 * _deviationQ8[band]);
            int weightQ8 = Fixed.RoundShift(_noiseSharesQ8[band] * paceQ8, 8);
            int changeQ16 = Fixed.RoundShift((spreadQ8 - _deviationQ8[band]) * DeviationRateQ8 * weightQ8, 8);
            _deviationQ16[band] =
                Fixed.Clamp(_deviationQ16[band] + changeQ16, LowestDeviationQ8 << 8, HighestDeviationQ8 << 8);
            _meanQ16[band] += Fixed.RoundShift((_stepsQ8[band] * BandRateQ8 + commonStepQ16) * paceQ8, 8);
        }
    }
}
