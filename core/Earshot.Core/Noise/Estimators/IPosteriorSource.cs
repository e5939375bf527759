using Earshot.Compensation;

namespace Earshot.Noise.Estimators;

/// <summary>A Gaussian over the bands of clean speech, and its posterior probability in one frame.</summary>
internal readonly record struct Posterior(BandGaussian Speech, int ProbabilityQ15);

/// <summary>A source of posteriors over clean-speech Gaussians, for each frame of an utterance.</summary>
internal interface IPosteriorSource
{
    /// <summary>Turns to a new utterance.</summary>
    void Load(Utterance utterance);

    /// <summary>The likeliest few. The frames that are not silent are asked for in order, and then backwards.</summary>
    /// <param name="observed">Its bands and the noise so far, both less the speech's level and the channel.</param>
    /// <param name="channelQ8">That channel.</param>
    ReadOnlySpan<Posterior> PosteriorsOf(int frame, NoisyFrame observed, ReadOnlySpan<short> channelQ8);
}
