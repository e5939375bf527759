using Earshot.Acoustics;
using Earshot.Features;
using Earshot.Frontend;
using Earshot.Noise;
using Earshot.Search;

namespace Earshot.Decoders;

/// <summary>An utterance and what was made of it. It is valid until the next one is decoded.</summary>
internal readonly record struct Decoding(
    Utterance Utterance, Cepstra Cepstra, IStateScorer Scorer, FeaturePipeline Pipeline, Hypothesis Best)
{
    public int LevelQ8 => Pipeline.LevelQ8;
}
