using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Confidence;

/// <summary>Decides the words of each utterance in a stream, and gathers the evidence for them.</summary>
internal sealed class VerifyingDecoder(Model model, RecognizerOptions options)
{
    /// <summary>
    /// A result with less confidence, 4%, is hopeless. Higher lets a glance lose commands in noise, and
    /// lower looks twice at more talk. It is not tied to the threshold, which thus changes no result.
    /// </summary>
    private const int HopelessQ15 = Fixed.OneQ15 / 25;

    private readonly UtteranceDecoder _search = new(model, options);
    private readonly ConfidenceFeatureExtractor _features = new(model.FrontEnd.Math, model.Search.AcousticScaleQ15);
    private bool _wasHopeless;

    public IUtteranceVerifier Verifier { get; } = model.Confidence.Verifier.CreateVerifier(model);

    /// <summary>Each <see cref="ConfidenceFeature"/> of the last utterance.</summary>
    public ReadOnlySpan<int> FeaturesQ8 => _features.ValuesQ8;

    /// <summary>That of the last utterance.</summary>
    public int ConfidenceQ15 => model.Confidence.ConfidenceQ15(FeaturesQ8, model.FrontEnd.Math);

    /// <summary>Turns to a new stream.</summary>
    public void Reset()
    {
        _features.Reset();
        _wasHopeless = false;
    }

    /// <summary>Null if the utterance is too short for any word.</summary>
    public DecodedUtterance? Decode(Utterance utterance)
    {
        // Talk, music and clatter would cost more than all else. While they go on, a glance is nearly always enough.
        if ((_wasHopeless ? _search.DecodeSubsampled(utterance) : _search.Decode(utterance)) is not DecodedUtterance decoding)
        {
            return null;
        }

        decoding = Verify(decoding);
        if (_wasHopeless && ConfidenceQ15 >= HopelessQ15)
        {
            decoding = Verify(_search.Refine(decoding));
        }

        _features.Remember();
        _wasHopeless = ConfidenceQ15 < HopelessQ15;
        return decoding;
    }

    private DecodedUtterance Verify(DecodedUtterance decoding)
    {
        VerifierScore score = Verifier.Score(decoding);
        ReadOnlySpan<int> penaltiesQ8 = Verifier.RescoringPenaltiesQ8(decoding.Best);
        if (!penaltiesQ8.IsEmpty)
        {
            decoding = _search.Rescore(decoding, penaltiesQ8);
            score = Verifier.Score(decoding);
        }

        _features.Measure(decoding, score, wasRescored: !penaltiesQ8.IsEmpty);
        return decoding;
    }
}
