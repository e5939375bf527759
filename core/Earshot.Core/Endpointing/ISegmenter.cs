using Earshot.Noise;

namespace Earshot.Endpointing;

/// <summary>
/// A segmenter: it decides which frames of a stream make up an utterance, and hands each utterance on.
/// </summary>
internal interface ISegmenter
{
    bool IsInUtterance { get; }

    void Add(NoisyFrame frame);

    /// <summary>Hands on what is left at the end of the stream, and starts afresh.</summary>
    void Finish();
}
