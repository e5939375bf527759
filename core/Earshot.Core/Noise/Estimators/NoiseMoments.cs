using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>Sufficient statistics of each band's noise, and the Gaussian that they give.</summary>
internal sealed class NoiseMoments
{
    private BandValues<long> _sumsQ23;
    private BandValues<long> _squaresQ31;
    private long _totalQ15;

    public void Clear() => (_sumsQ23, _squaresQ31, _totalQ15) = (default, default, 0);

    /// <param name="noiseQ8">One view of one frame's noise.</param>
    /// <param name="variancesQ8">How uncertain that view is.</param>
    /// <param name="weightQ15">A frame's weights add up to 1.</param>
    public void Add(ReadOnlySpan<short> noiseQ8, ReadOnlySpan<short> variancesQ8, int weightQ15)
    {
        _totalQ15 += weightQ15;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            _sumsQ23[band] += (long)weightQ15 * noiseQ8[band];
            _squaresQ31[band] += (long)weightQ15 * (noiseQ8[band] * noiseQ8[band] + (variancesQ8[band] << 8));
        }
    }

    /// <summary>Makes the Gaussian the noise of every frame that is not silent.</summary>
    public void ApplyTo(Utterance utterance)
    {
        if (_totalQ15 == 0)
        {
            return;
        }

        BandValues<short> meanQ8 = default, deviationQ8 = default;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            // The square of a mean in Q8 would be too coarse to take from the mean square.
            long meanQ16 = (_sumsQ23[band] << 8) / _totalQ15;
            long varianceQ16 = _squaresQ31[band] / _totalQ15 - (meanQ16 * meanQ16 >> 16);
            meanQ8[band] = (short)Fixed.RoundShift((int)meanQ16, 8);
            deviationQ8[band] = (short)Fixed.Clamp(
                Fixed.SquareRoot((int)Math.Max(varianceQ16, 0)),
                NoiseTracker.LowestDeviationQ8,
                NoiseTracker.HighestDeviationQ8);
        }

        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            if (!utterance[frame].IsSilent)
            {
                meanQ8[..].CopyTo(utterance.NoiseMeanQ8(frame));
                deviationQ8[..].CopyTo(utterance.NoiseDeviationQ8(frame));
            }
        }
    }
}
