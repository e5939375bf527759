using Earshot.Acoustics;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Decoding;

/// <summary>An utterance with its features, scores and best path. It is valid until the next one is decoded.</summary>
internal readonly record struct DecodedUtterance(
    Utterance Utterance, FeatureFrames Features, IStateScorer Scorer, Hypothesis Best);
