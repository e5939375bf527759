using Earshot.Features;

namespace Earshot.Acoustics;

/// <summary>An acoustic model's scorer, with its caches. It serves one utterance after another.</summary>
internal interface IAcousticScorer : IStateScorer
{
    /// <summary>Starts on new frames.</summary>
    void Load(FeatureFrames features);
}
