using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise;

/// <summary>
/// Online noise tracking by recursive averaging, weighted by each band's probability that speech is absent. It needs no
/// model of speech and no level, so it can run all day in front of the endpointer.
/// </summary>
internal sealed class NoiseTracker(LogMath math)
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
    internal const int LowestGainQ8 = 48;

    /// <summary>A frame holds speech if it leaves less of the rates. Higher finds talk at a lower SNR.</summary>
    internal const int SpeechGainQ8 = 160;

    /// <summary>When frames of speech lead the others by more than this, it is talk, and not just a word.</summary>
    internal const int WordFrames = 40;

    /// <summary>The lead grows no further, so talk is forgotten after 0.6 s.</summary>
    internal const int LongestLeadFrames = 100;

    /// <summary>
    /// What remains of a rise in talk, whose faint sounds would add up. More follows noise under it sooner.
    /// </summary>
    internal const int TalkGainQ8 = 64;

    /// <summary>Limits what a dropout can take off the mean in one frame.</summary>
    internal const int LargestFallQ8 = 3 * Fixed.OneQ8;

    /// <summary>Beyond this a band has no share of noise, whatever its deviation.</summary>
    private const int LargestRiseQ8 = 12 * Fixed.OneQ8;

    internal const int FirstDeviationQ8 = 140;
    internal const int LowestDeviationQ8 = 72;
    internal const int HighestDeviationQ8 = 384;

    private readonly MinimumTracker _minima = new();
    private BandValues<int> _meanQ16;
    private BandValues<int> _deviationQ16;
    private BandValues<short> _stepsQ8;
    private BandValues<short> _spreadStepsQ8;
    private BandValues<short> _noiseSharesQ8;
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
    public void Reverse()
    {
        _minima.Reset();
        _speechLeadFrames = 0;
    }

    /// <summary>Takes the next frame, which may hold speech too.</summary>
    public void Update(ReadOnlySpan<short> bandsQ8)
    {
        bandsQ8 = bandsQ8[..Frames.BandStride];
        if (_age == 0)
        {
            Reverse();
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

        if (_minima.Update(bandsQ8, _meanQ16))
        {
            _speechLeadFrames = 0;
        }

        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Simd.Store(RoundToQ8(_meanQ16, band), _meanQ8, band);
            Simd.Store(RoundToQ8(_deviationQ16, band), _deviationQ8, band);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> RoundToQ8(ReadOnlySpan<int> valuesQ16, nint band) => Simd.Narrow(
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
        Curve shareCurveQ8 = math.ShareQ8;
        Vector128<short> stepSumsQ8 = default, shareSumsQ8 = default;
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> offsetsQ8 = Simd.Load(bandsQ8, band) - Simd.Load<short>(_meanQ8, band);
            Vector128<short> deviationsQ8 = Simd.Load<short>(_deviationQ8, band);
            Vector128<short> risesQ8 = Vector128.Clamp(offsetsQ8, Simd.All(-LargestFallQ8), Simd.All(LargestRiseQ8));
            Vector128<short> pastOnsetQ8 =
                Simd.MultiplyQ15(risesQ8 << 2, Reciprocal.OfQ13(deviationsQ8)) - Simd.All(SpeechOnsetQ8);
            Vector128<short> smallerQ8 = shareCurveQ8.At(Vector128.Abs(pastOnsetQ8) << 1);
            Vector128<short> sharesQ8 = BandLanes.Mask(band) & Vector128.ConditionalSelect(
                Vector128.GreaterThan(pastOnsetQ8, default), smallerQ8, Simd.All(Fixed.OneQ8) - smallerQ8);
            Vector128<short> stepsQ8 = Simd.MultiplyQ15(risesQ8 << 1, sharesQ8 << 6);
            stepSumsQ8 += stepsQ8;
            shareSumsQ8 += sharesQ8;
            Simd.Store(stepsQ8, _stepsQ8, band);
            Simd.Store(sharesQ8, _noiseSharesQ8, band);

            // A Gaussian's deviation is 5/4 of its mean absolute error.
            Vector128<short> errorsQ8 = Vector128.Abs(offsetsQ8);
            Vector128<short> spreadsQ8 = Vector128.Min(errorsQ8 + (errorsQ8 >> 2), deviationsQ8 << 2);
            Simd.Store(spreadsQ8 - deviationsQ8, _spreadStepsQ8, band);
        }

        // The fourth power of the noise's mean share: near 1 in noise, small once a quarter of the bands hold speech.
        int shareQ8 = Simd.Sum(shareSumsQ8) / Frames.BandCount;
        int squareQ8 = Fixed.RoundShift(shareQ8 * shareQ8, 8);
        int ownGainQ8 = Fixed.RoundShift(squareQ8 * squareQ8, 8);
        _speechLeadFrames = Math.Clamp(_speechLeadFrames + (ownGainQ8 < SpeechGainQ8 ? 1 : -1), 0, LongestLeadFrames);

        int fallGainQ8 = Fixed.Max(ownGainQ8, LowestGainQ8);
        int riseGainQ8 =
            _speechLeadFrames > WordFrames ? Fixed.RoundShift(ownGainQ8 * ownGainQ8 * TalkGainQ8, 16) : fallGainQ8;
        Move(fallGainQ8, riseGainQ8, commonStepQ16: Simd.Sum(stepSumsQ8) * CommonRateQ8 / Frames.BandCount);
    }

    private void Move(int fallGainQ8, int riseGainQ8, int commonStepQ16)
    {
        int deviationRateQ8 = _age <= EarlyFrames ? EarlyDeviationRateQ8 : DeviationRateQ8;
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> weightsQ14 =
                Simd.MultiplyQ15(Simd.Load<short>(_noiseSharesQ8, band) << 6, Simd.All(riseGainQ8 << 6)) << 1;
            Vector128<short> spreadsQ16 = Simd.Load<short>(_spreadStepsQ8, band) * Simd.All(deviationRateQ8);
            Add(_deviationQ16, band, Simd.MultiplyQ15(spreadsQ16, weightsQ14), LowestDeviationQ8, HighestDeviationQ8);

            // The bands' steps lie between −3 and 3 nats, so these sums fit.
            Vector128<short> stepsQ16 = BandLanes.Mask(band)
                & (Simd.Load<short>(_stepsQ8, band) * Simd.All(BandRateQ8) + Simd.All(commonStepQ16));
            Vector128<short> movesQ15 = Vector128.Min(
                Simd.MultiplyQ15(stepsQ16, Simd.All(fallGainQ8 << 6)),
                Simd.MultiplyQ15(stepsQ16, Simd.All(riseGainQ8 << 6)));
            Add(_meanQ16, band, movesQ15, short.MinValue, short.MaxValue);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<int> valuesQ16, nint band, Vector128<short> movesQ15, int lowestQ8, int highestQ8)
    {
        (Vector128<int> lowerQ16, Vector128<int> upperQ16) = Vector128.Widen(movesQ15 << 1);
        Vector128<int> lowestQ16 = Vector128.Create(lowestQ8 << 8), highestQ16 = Vector128.Create(highestQ8 << 8);
        Span<int> ownQ16 = valuesQ16.From(band);
        lowerQ16 += Simd.Load<int>(ownQ16, 0);
        upperQ16 += Simd.Load<int>(ownQ16, Simd.IntLanes);
        Simd.Store(Vector128.Clamp(lowerQ16, lowestQ16, highestQ16), ownQ16, 0);
        Simd.Store(Vector128.Clamp(upperQ16, lowestQ16, highestQ16), ownQ16, Simd.IntLanes);
    }
}
