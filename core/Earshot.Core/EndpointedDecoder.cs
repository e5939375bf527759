using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>The decoder of models that need a whole utterance: a segmenter cuts one, and all work follows.</summary>
internal sealed class EndpointedDecoder : SegmentingDecoder
{
    private readonly int _alternativeCount;
    private readonly Action<DecodedPhrase> _deliver;
    private readonly DecoderProbes _probes;
    private readonly Model _model;
    private VerifyingDecoder _decoder;
    private SystemCombiner? _combiner;

    public EndpointedDecoder(
        Model model, RecognizerOptions options, WakePhrase? wake, Action<DecodedPhrase> deliver, DecoderProbes probes)
        : base(model, options)
    {
        (_model, _alternativeCount, _deliver, _probes) = (model, options.Alternatives, deliver, probes);
        (_decoder, _combiner) = (CreateDecoder(model, options, wake), model.CombinerFor(options));
    }

    public override void NoteWaking(long endFrame) => _decoder.Reset();

    public override void Switch(Model model, RecognizerOptions options, WakePhrase? wake)
    {
        (_decoder, _combiner) = (CreateDecoder(model, options, wake), model.CombinerFor(options));
        base.Switch(model, options, wake);
    }

    protected override void Reset() => _decoder.Reset();

    protected override void Recognize(Utterance utterance)
    {
        if (_decoder.Decode(utterance) is not DecodedUtterance decoded)
        {
            return;
        }

        _probes.Show(utterance, decoded.Features);
        var span = new UtteranceSpan(utterance.PositionOf(0), utterance.PositionOf(utterance.FrameCount - 1));
        var words = new DecodedWord[decoded.Best.Words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            (int word, int first, int last) = decoded.Best.Words[i];
            words[i] = new(word, utterance.PositionOf(first), utterance.PositionOf(last) + 1, Fixed.OneQ15);
        }

        int scaleQ15 = _model.Search.AcousticScaleQ15;
        var phrase = new DecodedPhrase(words, _decoder.ConfidenceQ15, _decoder.ConfidenceQ15, span)
        {
            Alternatives = _decoder.Readings?.Alternatives(_alternativeCount, scaleQ15) ?? [],
            MarginQ8 = Fixed.MultiplyQ15(decoded.Best.MarginOverRivalQ8, scaleQ15),
            IsAudible = decoded.Best.MarginOverSilenceQ8 > 0,
        };
        _deliver(_combiner?.Review(phrase, utterance) ?? phrase);
    }

    private static VerifyingDecoder CreateDecoder(Model model, RecognizerOptions options, WakePhrase? wake) =>
        new(wake is null ? model : model.With(grammar: model.Grammar.With(wake.BuildGraph())), options);
}
