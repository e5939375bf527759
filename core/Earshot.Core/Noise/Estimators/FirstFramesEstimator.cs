using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>A stationary noise estimate from an utterance's first frames (Jiang, section 4).</summary>
internal sealed class FirstFramesEstimator : INoiseEstimator
{
    internal const int FrameCount = 10;

    private readonly NoiseMoments _moments = new();

    public void Estimate(Utterance utterance, Span<short> channelQ8)
    {
        BandValues<short> certain = default;
        _moments.Clear();
        for (int frame = 0, taken = 0; frame < utterance.FrameCount && taken < FrameCount; frame++)
        {
            if (!utterance[frame].IsSilent)
            {
                _moments.Add(utterance[frame].BandsQ8, certain, Fixed.OneQ15);
                taken++;
            }
        }

        _moments.ApplyTo(utterance);
    }
}
