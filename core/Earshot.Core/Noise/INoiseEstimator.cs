namespace Earshot.Noise;

/// <summary>A noise estimator for a whole utterance: a diagonal Gaussian over the bands of each frame.</summary>
internal interface INoiseEstimator
{
    /// <param name="utterance">It comes with the stream's running estimate, which is replaced.</param>
    /// <param name="channelQ8">All zeros. It may be given how far the microphone lifts each band of the speech.</param>
    void Estimate(Utterance utterance, Span<short> channelQ8);
}
