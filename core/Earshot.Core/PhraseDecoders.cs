using Earshot.Decoding;
using Earshot.Noise.Estimators;
using Earshot.Streaming;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>The choice of an <see cref="IPhraseDecoder"/> for a model and its options.</summary>
internal static class PhraseDecoders
{
    public static IPhraseDecoder Create(
        Model model, RecognizerOptions options, WakePhrase? wake, Action<DecodedPhrase> deliver, DecoderProbes probes)
    {
        if (!model.Confidence.Streams)
        {
            return new EndpointedDecoder(model, options, wake, deliver, probes);
        }

        return options.SingleUtterance || options.Tracker.Kind != TrackerKind.Gated
            ? new BufferedDecoder(model, options, wake, deliver, probes)
            : new StreamingDecoder(model, options, wake, deliver, probes);
    }
}
