using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Decoding;

/// <summary>An utterance and what was made of it. It is valid until the next one is decoded.</summary>
internal readonly record struct DecodedUtterance(
    Utterance Utterance, Cepstra Cepstra, IStateScorer Scorer, FeaturePipeline Pipeline, Hypothesis Best)
{
    public int LevelQ8 => Pipeline.LevelQ8;
}
