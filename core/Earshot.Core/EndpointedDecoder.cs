using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot;

/// <summary>The decoder of models that need a whole utterance: a segmenter cuts one, and all work follows.</summary>
internal sealed class EndpointedDecoder : IPhraseDecoder
{
    private readonly Model _model;
    private readonly int _alternativeCount;
    private readonly ISegmenter _segmenter;
    private readonly VerifyingDecoder _decoder;
    private readonly Action<DecodedPhrase> _deliver;
    private readonly DecoderProbes _probes;
    private long _position = -NoisyFrameStream.MarginFrames;

    public EndpointedDecoder(
        Model model, RecognizerOptions options, Action<DecodedPhrase> deliver, DecoderProbes probes)
    {
        (_model, _alternativeCount, _deliver, _probes) = (model, options.Alternatives, deliver, probes);
        _segmenter = ISegmenter.Create(model.Search.Endpoint, options, Recognize);
        _decoder = new VerifyingDecoder(model, options);
    }

    public bool IsHearing => _segmenter.IsInUtterance;

    public long SettledFrame { get; private set; }

    public void Add(NoisyFrame frame)
    {
        _segmenter.Add(frame);
        _position++;
        SettledFrame = IsHearing ? SettledFrame : _position;
    }

    public void Finish()
    {
        _segmenter.Finish();
        _decoder.Reset();
        (_position, SettledFrame) = (-NoisyFrameStream.MarginFrames, 0);
    }

    public void NoteWaking() => _decoder.Reset();

    private void Recognize(Utterance utterance)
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
        _deliver(new DecodedPhrase(words, _decoder.ConfidenceQ15, _decoder.ConfidenceQ15, span)
        {
            Alternatives = _decoder.Readings?.Alternatives(_alternativeCount, scaleQ15) ?? [],
            MarginQ8 = Fixed.MultiplyQ15(decoded.Best.MarginOverRivalQ8, scaleQ15),
            IsAudible = decoded.Best.MarginOverSilenceQ8 > 0,
        });
    }
}
