using Earshot.Confidence.Words;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot;

/// <summary>
/// For diagnosis: views of an <see cref="IPhraseDecoder"/>'s stages. What one is shown is valid only until it returns,
/// and it must not call the decoder.
/// </summary>
internal sealed record DecoderProbes
{
    /// <summary>Sees each frame that is scored: its place in the stream, its noise, and its features.</summary>
    public Action<long, NoisyFrame, FeatureFrame>? Frame { get; init; }

    /// <summary>Sees each utterance that a segmenter has cut, once its noise has been estimated.</summary>
    public Action<Utterance>? Utterance { get; init; }

    /// <summary>Sees each phrase that the word verifier has scored, whether or not it becomes a result.</summary>
    public Action<Candidate>? Candidate { get; init; }

    /// <summary>Sees each whole result, before the wake phrase and the threshold have their say.</summary>
    public Action<DecodedPhrase>? Phrase { get; init; }

    /// <summary>
    /// Sees, in place of that, each whole result that is dropped as the echo of the device's own speech.
    /// </summary>
    public Action<DecodedPhrase>? OwnPhrase { get; init; }

    /// <summary>Is told by a frame-synchronous decoder that the work since the last call was this stage's.</summary>
    public Action<Stage>? Lap { get; init; }

    public void Show(Utterance utterance, FeatureFrames features)
    {
        Utterance?.Invoke(utterance);
        for (int frame = 0; Frame is not null && frame < utterance.FrameCount; frame++)
        {
            Frame(utterance.PositionOf(frame), utterance[frame], features[frame]);
        }
    }
}
