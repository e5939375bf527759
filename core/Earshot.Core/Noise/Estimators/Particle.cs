using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// A particle: one sequence of speech components, and the extended Kalman filter of the noise under it.
/// </summary>
internal struct Particle
{
    /// <summary>V, the variance of the noise's random walk in one frame (Yao, eq. 2.2). More follows faster.</summary>
    internal const int DriftQ16 = 200;

    /// <summary>The variance of the noise of the lead-in.</summary>
    internal const int FirstVarianceQ16 = 2000;

    /// <summary>A band that is masked for long grows no more uncertain than this.</summary>
    internal const int HighestVarianceQ16 = 1 << 16;

    public BandValues<int> MeanQ16;
    public BandValues<int> VarianceQ16;

    /// <summary>The component of the prior that made the last frame.</summary>
    public int Component;

    /// <summary>−ln of the probability that it gave the last frame.</summary>
    public int CostQ8;

    public Particle(ReadOnlySpan<short> noiseQ8)
    {
        VarianceQ16[..].Fill(FirstVarianceQ16);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            MeanQ16[band] = noiseQ8[band] << 8;
        }
    }

    /// <summary>One step of the filter, linearised at the last mean, given that this speech made the frame.</summary>
    public void Hear(ReadOnlySpan<short> bandsQ8, BandGaussian speech, ReadOnlySpan<short> deviationQ8, LogMath math)
    {
        CostQ8 = 0;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            var expected = NoisyBand.Of(band, speech, Fixed.RoundShift(MeanQ16[band], 8), deviationQ8[band], math);
            int varianceQ16 = Fixed.Min(VarianceQ16[band] + DriftQ16, HighestVarianceQ16);
            int covarianceQ16 = varianceQ16 * expected.NoiseShareQ8 >> 8;
            int explainedQ16 = covarianceQ16 * expected.NoiseShareQ8 >> 8;
            expected = expected with { VarianceQ16 = expected.VarianceQ16 + explainedQ16 };
            int gainQ14 = (covarianceQ16 << 14) / expected.VarianceQ16;
            CostQ8 += expected.CostQ8(bandsQ8[band], math);
            MeanQ16[band] += Fixed.RoundShift(gainQ14 * expected.ErrorQ8(bandsQ8[band]), 6);
            VarianceQ16[band] = varianceQ16 - (int)((long)gainQ14 * covarianceQ16 >> 14);
        }
    }
}
