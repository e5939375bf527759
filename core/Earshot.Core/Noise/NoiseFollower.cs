using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Noise;

/// <summary>
/// Moves the noise mean towards each frame, as far as each band looks like noise. It needs no model of speech and no
/// level, so it can run all day in front of the endpointer.
/// </summary>
internal sealed class NoiseFollower(LogMath math)
{
    /// <summary>The first frames are averaged, whatever they hold.</summary>
    internal const int AveragedFrames = 8;

    /// <summary>How fast one band moves. Faster follows a change of colour sooner, and lets more speech in.</summary>
    internal const int BandRateQ8 = 6;

    /// <summary>How fast all bands move together. Their mean is steadier than any one, so this can be faster.</summary>
    internal const int CommonRateQ8 = 20;

    internal const int DeviationRateQ8 = 4;

    /// <summary>
    /// At first the deviation is a guess, and under it babble would pass for talk. So it moves faster.
    /// </summary>
    internal const int EarlyDeviationRateQ8 = 24;

    internal const int EarlyFrames = 58;

    /// <summary>A band this many deviations above the mean is as likely speech as noise.</summary>
    internal const int SpeechOnsetQ8 = 640;

    /// <summary>What remains of the rates in a frame full of speech, whose weak bands would pass for noise.</summary>
    internal const int SlowestPaceQ8 = 48;

    /// <summary>A frame holds speech if it leaves less of the rates. Higher finds talk at a lower SNR.</summary>
    internal const int SpeechPaceQ8 = 160;

    /// <summary>When frames of speech lead the others by more than this, it is talk, and not just a word.</summary>
    internal const int WordFrames = 40;

    /// <summary>The lead grows no further, so talk is forgotten after 0.6 s.</summary>
    internal const int LongestLeadFrames = 100;

    /// <summary>
    /// What remains of a rise in talk, whose faint sounds would add up. More follows noise under it sooner.
    /// </summary>
    internal const int TalkPaceQ8 = 64;

    /// <summary>Limits what a dropout can take off the mean in one frame.</summary>
    internal const int LargestFallQ8 = 3 * Fixed.OneQ8;

    internal const int FirstDeviationQ8 = 140;
    internal const int LowestDeviationQ8 = 72;
    internal const int HighestDeviationQ8 = 384;

    private readonly SteadyFloor _floor = new();
    private BandValues<int> _meanQ16;
    private BandValues<int> _deviationQ16;
    private BandValues<int> _stepsQ8;
    private BandValues<int> _spreadStepsQ8;
    private BandValues<int> _noiseSharesQ8;
    private BandValues<short> _meanQ8;
    private BandValues<short> _deviationQ8;

    /// <summary>The frames heard, up to <see cref="EarlyFrames"/> and one more.</summary>
    private int _age;

    private int _speechLeadFrames;

    public ReadOnlySpan<short> MeanQ8 => _meanQ8;

    /// <summary>The standard deviation, which is above zero.</summary>
    public ReadOnlySpan<short> DeviationQ8 => _deviationQ8;

    /// <summary>Forgets all that it has heard.</summary>
    public void Reset() => _age = 0;

    /// <summary>
    /// Keeps the estimate and forgets the last frames, before they are heard again the other way. A word and its mirror
    /// image would pass for one long, even sound.
    /// </summary>
    public void Turn()
    {
        _floor.Reset();
        _speechLeadFrames = 0;
    }

    /// <summary>Takes the next frame, which may hold speech too.</summary>
    public void Update(ReadOnlySpan<short> bandsQ8)
    {
        if (_age == 0)
        {
            Turn();
            _deviationQ16[..].Fill(FirstDeviationQ8 << 8);
        }

        _age = Math.Min(_age + 1, EarlyFrames + 1);
        if (_age <= AveragedFrames)
        {
            Average(bandsQ8);
        }
        else
        {
            Track(bandsQ8);
        }

        if (_floor.Update(bandsQ8, _meanQ16))
        {
            _speechLeadFrames = 0;
        }

        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Simd.Store(RoundToQ8(_meanQ16, band), _meanQ8, band);
            Simd.Store(RoundToQ8(_deviationQ16, band), _deviationQ8, band);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> RoundToQ8(ReadOnlySpan<int> valuesQ16, int band) => Vector128.Narrow(
        Simd.RoundShift(Simd.Load(valuesQ16, band), 8), Simd.RoundShift(Simd.Load(valuesQ16, band + Simd.IntLanes), 8));

    private void Average(ReadOnlySpan<short> bandsQ8)
    {
        for (int band = 0; band < Frames.BandCount; band++)
        {
            _meanQ16[band] += ((bandsQ8[band] << 8) - _meanQ16[band]) / _age;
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
        int ownPaceQ8 = Fixed.RoundShift(squareQ8 * squareQ8, 8);
        _speechLeadFrames = Math.Clamp(_speechLeadFrames + (ownPaceQ8 < SpeechPaceQ8 ? 1 : -1), 0, LongestLeadFrames);

        int fallPaceQ8 = Fixed.Max(ownPaceQ8, SlowestPaceQ8);
        int risePaceQ8 =
            _speechLeadFrames > WordFrames ? Fixed.RoundShift(ownPaceQ8 * ownPaceQ8 * TalkPaceQ8, 16) : fallPaceQ8;
        Move(fallPaceQ8, risePaceQ8, commonStepQ16: stepSumQ8 * CommonRateQ8 / Frames.BandCount);
    }

    private void Move(int fallPaceQ8, int risePaceQ8, int commonStepQ16)
    {
        int deviationRateQ8 = _age <= EarlyFrames ? EarlyDeviationRateQ8 : DeviationRateQ8;
        for (int band = 0; band < Frames.BandCount; band += Simd.IntLanes)
        {
            Vector128<int> weightsQ8 = Simd.RoundShift(Simd.Load<int>(_noiseSharesQ8, band) * risePaceQ8, 8);
            Vector128<int> deviationsQ16 = Simd.Load<int>(_deviationQ16, band)
                + Simd.RoundShift(Simd.Load<int>(_spreadStepsQ8, band) * deviationRateQ8 * weightsQ8, 8);
            deviationsQ16 = Vector128.Clamp(
                deviationsQ16, Vector128.Create(LowestDeviationQ8 << 8), Vector128.Create(HighestDeviationQ8 << 8));
            Simd.Store(deviationsQ16, _deviationQ16, band);

            Vector128<int> stepsQ16 = Simd.Load<int>(_stepsQ8, band) * BandRateQ8 + Vector128.Create(commonStepQ16);
            Vector128<int> movesQ24 = Vector128.Min(stepsQ16 * fallPaceQ8, stepsQ16 * risePaceQ8);
            Simd.Store(Simd.Load<int>(_meanQ16, band) + Simd.RoundShift(movesQ24, 8), _meanQ16, band);
        }

        // The common step has moved the padding too.
        _meanQ16[Frames.BandCount..].Clear();
    }
}
