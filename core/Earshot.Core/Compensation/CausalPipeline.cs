using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>A <see cref="FeatureStream"/> run over the frames of an utterance.</summary>
/// <param name="estimator">Null keeps the stream's own estimate of the noise, which alone is causal.</param>
internal sealed class CausalPipeline(FeatureStream stream, MfccTables tables, INoiseEstimator? estimator)
    : IFeaturePipeline
{
    private readonly FeatureFrames _features = new(Utterance.MaxFrames);

    public FeatureFrames Process(Utterance utterance)
    {
        BandValues<short> channelQ8 = default;
        estimator?.Estimate(utterance, channelQ8);
        stream.Reset();
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            stream.Process(utterance[frame], channelQ8, _features[frame]);
            tables.Dct.Apply(_features[frame].CompensatedBandsQ8, _features[frame].CepstraQ5);
        }

        _features.Complete(utterance.FrameCount, utterance.SpeechRegion);
        return _features;
    }
}
