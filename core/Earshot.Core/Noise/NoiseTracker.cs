using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    private BandValues<int> _meanQ16;
    private BandValues<int> _deviationQ16;
    private BandValues<int> _stepsQ8;
    private BandValues<int> _spreadStepsQ8;
    private BandValues<int> _noiseSharesQ8;
    private BandValues<short> _meanQ8;
    private BandValues<short> _deviationQ8;
    private int _averaged;

    public ReadOnlySpan<short> MeanQ8 => _meanQ8;

    public ReadOnlySpan<short> DeviationQ8 => _deviationQ8;

    public void Reset() => _averaged = 0;

    public void Update(ReadOnlySpan<short> bandsQ8)
    {
        if (_averaged == 0)
        {
            _minimum.Reset(bandsQ8);
            _deviationQ16[..].Fill(FirstDeviationQ8 << 8);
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

        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            // Noise that jumps up looks like speech, and would never be learned if the minimum did not lift the mean.
            (Vector128<int> lowerQ8, Vector128<int> upperQ8) = Vector128.Widen(_minimum.From(band));
            LiftMeans(band, lowerQ8);
            LiftMeans(band + Simd.IntLanes, upperQ8);
            Simd.Store(RoundToQ8(_meanQ16, band), _meanQ8, band);
            Simd.Store(RoundToQ8(_deviationQ16, band), _deviationQ8, band);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> RoundToQ8(ReadOnlySpan<int> valuesQ16, int band) => Vector128.Narrow(
        Simd.RoundShift(Simd.Load(valuesQ16, band), 8), Simd.RoundShift(Simd.Load(valuesQ16, band + Simd.IntLanes), 8));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LiftMeans(int band, Vector128<int> floorsQ8) =>
        Simd.Store(Vector128.Max(Simd.Load<int>(_meanQ16, band), floorsQ8 << 8), _meanQ16, band);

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
            int offsetQ8 = bandsQ8[band] - _meanQ8[band];
            int deviationQ8 = _deviationQ8[band];
            int riseQ8 = Fixed.Max(offsetQ8, -LargestFallQ8);
            int pastOnsetQ8 = (riseQ8 << 8) / deviationQ8 - SpeechOnsetQ8;
            int smallerShareQ8 = math.ShareQ8.At(2 * Fixed.Abs(pastOnsetQ8));
            int noiseShareQ8 = pastOnsetQ8 > 0 ? smallerShareQ8 : Fixed.OneQ8 - smallerShareQ8;
            int stepQ8 = Fixed.RoundShift(riseQ8 * noiseShareQ8, 8);
            stepSumQ8 += stepQ8;
            shareSumQ8 += noiseShareQ8;
            _stepsQ8[band] = stepQ8;
            _noiseSharesQ8[band] = noiseShareQ8;

            // A Gaussian's deviation is 5/4 of its mean absolute error.
            _spreadStepsQ8[band] = Fixed.Min(Fixed.Abs(offsetQ8) * 5 >> 2, 4 * deviationQ8) - deviationQ8;
        }

        // The fourth power of the noise's mean share: near 1 in noise, small once a quarter of the bands hold speech.
        int shareQ8 = shareSumQ8 / Frames.BandCount;
        int squareQ8 = Fixed.RoundShift(shareQ8 * shareQ8, 8);
        int paceQ8 = Fixed.Max(Fixed.RoundShift(squareQ8 * squareQ8, 8), SlowestPaceQ8);
        int commonStepQ16 = stepSumQ8 * CommonRateQ8 / Frames.BandCount;
        Move(paceQ8, commonStepQ16);
    }

    private void Move(int paceQ8, int commonStepQ16)
    {
        for (int band = 0; band < Frames.BandCount; band += Simd.IntLanes)
        {
            Vector128<int> weightsQ8 = Simd.RoundShift(Simd.Load<int>(_noiseSharesQ8, band) * paceQ8, 8);
            Vector128<int> deviationsQ16 = Simd.Load<int>(_deviationQ16, band)
                + Simd.RoundShift(Simd.Load<int>(_spreadStepsQ8, band) * DeviationRateQ8 * weightsQ8, 8);
            deviationsQ16 = Vector128.Clamp(
                deviationsQ16, Vector128.Create(LowestDeviationQ8 << 8), Vector128.Create(HighestDeviationQ8 << 8));
            Simd.Store(deviationsQ16, _deviationQ16, band);

            Vector128<int> stepsQ16 = Simd.Load<int>(_stepsQ8, band) * BandRateQ8 + Vector128.Create(commonStepQ16);
            Simd.Store(Simd.Load<int>(_meanQ16, band) + Simd.RoundShift(stepsQ16 * paceQ8, 8), _meanQ16, band);
        }

        // The common step has moved the padding too.
        _meanQ16[Frames.BandCount..].Clear();
    }
}
