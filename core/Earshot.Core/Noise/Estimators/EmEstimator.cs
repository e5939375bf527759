using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// Batch EM estimation of one stationary noise for the whole utterance, starting from its first frames (Jiang, appendix
/// B). The new mean and variance are those of E[n | y] and E[n² | y] over the frames, from the compensator's own
/// integral.
/// </summary>
internal sealed class EmEstimator(SpeechPrior prior, LogMath math, Curve gridCostQ7) : INoiseEstimator
{
    /// <summary>Each costs as much as the others, and moves the estimate less than the one before.</summary>
    internal const int Iterations = 3;

    internal const int NBest = 4;

    private readonly FirstFramesEstimator _start = new();
    private readonly ComponentSelector _selector = new(prior, Math.Min(NBest, prior.Components.Length));
    private readonly MmseIntegral _integral = new(math, gridCostQ7);
    private readonly NoiseMoments _moments = new();
    private readonly BandGaussian _noise = new();
    private readonly BandMatrix _noisesQ8 = new(NBest);
    private readonly BandMatrix _variancesQ8 = new(NBest);

    public void Estimate(Utterance utterance, Span<short> channelQ8)
    {
        _start.Estimate(utterance, channelQ8);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            int levelQ8 = SpeechLevel.MeasureQ8(utterance, math);
            _moments.Clear();
            for (int frame = 0; frame < utterance.FrameCount; frame++)
            {
                if (!utterance[frame].IsSilent)
                {
                    Expect(utterance[frame], levelQ8);
                }
            }

            _moments.ApplyTo(utterance);
        }
    }

    private void Expect(NoisyFrame frame, int levelQ8)
    {
        BandValues<short> bandsQ8 = default, meanQ8 = default;
        SpeechLevel.Normalize(frame.BandsQ8, levelQ8, bandsQ8);
        SpeechLevel.Normalize(frame.NoiseMeanQ8, levelQ8, meanQ8);
        _noise.Set(meanQ8, frame.NoiseDeviationQ8, math);
        ReadOnlySpan<int> chosen = _selector.Select(bandsQ8, _noise);
        Span<int> costsQ8 = stackalloc int[chosen.Length];
        for (int rank = 0; rank < chosen.Length; rank++)
        {
            // The integral is symmetric: with the sources exchanged, it gives y − n.
            Span<short> noiseQ8 = _noisesQ8[rank];
            BandGaussian speech = prior.Components[chosen[rank]];
            costsQ8[rank] = prior.WeightCostsQ8[chosen[rank]]
                + _integral.IntegrateScalar(bandsQ8, _noise, speech, noiseQ8, _variancesQ8[rank]);
            for (int band = 0; band < Frames.BandCount; band++)
            {
                noiseQ8[band] = (short)(frame.BandsQ8[band] - noiseQ8[band]);
            }
        }

        Span<int> posteriorsQ15 = stackalloc int[chosen.Length];
        math.ToShares(costsQ8, posteriorsQ15);
        for (int rank = 0; rank < chosen.Length; rank++)
        {
            _moments.Add(_noisesQ8[rank], _variancesQ8[rank], posteriorsQ15[rank]);
        }
    }
}
