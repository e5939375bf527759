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
            Model waking = wake is null ? model : model.With(grammar: model.Grammar.With(wake.BuildGraph()));
            return new EndpointedDecoder(waking, options, deliver, probes);
        }

        return options.SingleUtterance || options.Tracker.Kind != TrackerKind.Gated
            ? new BufferedDecoder(model, options, wake, deliver, probes)
            : new StreamingDecoder(model, options, wake, deliver, probes);
    }
}
