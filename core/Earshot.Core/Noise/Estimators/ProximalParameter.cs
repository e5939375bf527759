using Earshot.Compensation;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// One band's noise or channel under the sequential Kullback proximal update (Yao, eq. 1.14 to 1.17).
/// </summary>
/// <remarks>A curvature here is minus a second derivative, so it is positive where the fit has a maximum.</remarks>
/// <param name="valueQ8">Where it starts.</param>
/// <param name="curvatureQ16">How firmly that is believed: the inverse of its variance.</param>
internal struct ProximalParameter(int valueQ8, long curvatureQ16)
{
    /// <summary>Newton's step can be any size where the fit is flat.</summary>
    internal const int LargestStepQ8 = Fixed.OneQ8 / 2;

    private int _valueQ16 = valueQ8 << 8;
    private long _curvatureQ16 = curvatureQ16;
    private long _frameSlopeQ16;
    private long _frameSquaredSlopeQ16;
    private long _frameCurvatureQ16;

    public readonly int ValueQ8 => Fixed.RoundShift(_valueQ16, 8);

    /// <summary>Adds one Gaussian's part in this frame.</summary>
    /// <param name="expected">What it predicts.</param>
    /// <param name="observedQ8">What came.</param>
    /// <param name="shareQ8">The prediction's derivative by this parameter (eq. 1.18 or 1.20).</param>
    /// <param name="probabilityQ15">Its posterior.</param>
    public void Add(NoisyBand expected, int observedQ8, int shareQ8, int probabilityQ15)
    {
        long precisionQ8 = (1 << 24) / expected.VarianceQ16;
        long pullQ16 = expected.ErrorQ8(observedQ8) * precisionQ8;
        long slopeQ16 = pullQ16 * shareQ8 >> 8;

        // The prediction's second derivative is the product of the two shares (eq. 1.19 and 1.21).
        long curvatureQ16 = (precisionQ8 * shareQ8 * shareQ8 - slopeQ16 * (Fixed.OneQ8 - shareQ8)) >> 8;
        _frameSlopeQ16 += slopeQ16 * probabilityQ15 >> 15;
        _frameSquaredSlopeQ16 += (slopeQ16 * slopeQ16 >> 16) * probabilityQ15 >> 15;
        _frameCurvatureQ16 += curvatureQ16 * probabilityQ15 >> 15;
    }

    /// <summary>Ends the frame.</summary>
    /// <param name="forgettingQ15">ρ.</param>
    /// <param name="relaxationQ8">β.</param>
    /// <param name="lowestCurvatureQ16">Above zero. A band that is masked for long would forget all it knew.</param>
    public void Step(int forgettingQ15, int relaxationQ8, long lowestCurvatureQ16)
    {
        _curvatureQ16 = Math.Max((_curvatureQ16 * forgettingQ15 >> 15) + _frameCurvatureQ16, lowestCurvatureQ16);
        long likelihoodQ16 = _frameCurvatureQ16 - _frameSquaredSlopeQ16 + (_frameSlopeQ16 * _frameSlopeQ16 >> 16);
        long blendQ16 = (relaxationQ8 * _curvatureQ16 + (Fixed.OneQ8 - relaxationQ8) * likelihoodQ16) >> 8;
        long stepQ16 = (_frameSlopeQ16 << 16) / Math.Max(blendQ16, lowestCurvatureQ16);
        _valueQ16 += (int)Math.Clamp(stepQ16, -LargestStepQ8 << 8, LargestStepQ8 << 8);
        _valueQ16 = Math.Clamp(_valueQ16, -SpeechLevel.RangeQ8 << 8, SpeechLevel.RangeQ8 << 8);
        (_frameSlopeQ16, _frameSquaredSlopeQ16, _frameCurvatureQ16) = (0, 0, 0);
    }
}
