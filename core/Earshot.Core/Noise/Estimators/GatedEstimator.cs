using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// The default noise estimator: the stream's <see cref="NoiseTracker"/> run again, from the end to the start, and
/// smoothed with its first estimate.
/// </summary>
internal sealed class GatedEstimator(LogMath math) : INoiseEstimator
{
    private readonly NoiseTracker _backward = new(math);

    public void Estimate(Utterance utterance, Span<short> channelQ8)
    {
        _backward.Reset();
        for (int frame = utterance.FrameCount - 1; frame >= 0; frame--)
        {
            if (!utterance[frame].IsSilent)
            {
                _backward.Update(utterance[frame].BandsQ8);
                TwoPassSmoother.Smooth(utterance.NoiseMeanQ8(frame), _backward.MeanQ8);
            }
        }
    }
}
