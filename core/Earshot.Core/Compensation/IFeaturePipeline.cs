using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>The front end's stages from an utterance's noisy bands to its features.</summary>
internal interface IFeaturePipeline
{
    /// <summary>The result is valid until the next call.</summary>
    FeatureFrames Process(Utterance utterance);
}
