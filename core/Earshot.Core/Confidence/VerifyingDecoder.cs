using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Confidence;

/// <summary>
/// Decoding and utterance verification for the utterances of one stream: their words, and a confidence in them.
/// </summary>
/// <param name="scorer">Null takes the model's own.</param>
/// <param name="verifier">Null takes the model's own.</param>
internal sealed class VerifyingDecoder(
    Model model, RecognizerOptions options, IAcousticScorer? scorer = null, IUtteranceVerifier? verifier = null)
{
    /// <summary>
    /// A result with less confidence, 4%, is hopeless. Higher lets the subsampled pass lose commands in noise, and
    /// lower decodes more talk twice. It is not tied to the threshold, which thus changes no result.
    /// </summary>
    private const int HopelessQ15 = Fixed.OneQ15 / 25;

    private readonly UtteranceDecoder _search = new(model, options, scorer);
    private readonly ConfidenceFeatureExtractor _features = new(model.FrontEnd.Math, model.Search.AcousticScaleQ15);
    private bool _wasHopeless;

    public IUtteranceVerifier Verifier { get; } = verifier ?? model.UtteranceConfidence.Verifier.CreateVerifier(model);

    /// <summary>Those of the last utterance, if the options ask for alternatives.</summary>
    public NBestList? Readings => _search.Readings;

    /// <summary>Each <see cref="ConfidenceFeature"/> of the last utterance.</summary>
    public ReadOnlySpan<int> FeaturesQ8 => _features.ValuesQ8;

    /// <summary>That of the last utterance.</summary>
    public int ConfidenceQ15 => model.UtteranceConfidence.ConfidenceQ15(FeaturesQ8, model.FrontEnd.Math);

    /// <summary>Starts a new stream.</summary>
    public void Reset()
    {
        _features.Reset();
        _wasHopeless = false;
    }

    /// <summary>Null if the utterance is too short for any word.</summary>
    public DecodedUtterance? Decode(Utterance utterance)
    {
        // Talk, music and clatter would cost more than all else. While they go on, a subsampled pass mostly does.
        DecodedUtterance? firstPass = _wasHopeless ? _search.DecodeSubsampled(utterance) : _search.Decode(utterance);
        if (firstPass is not DecodedUtterance decoded)
        {
            return null;
        }

        decoded = Verify(decoded);
        if (_wasHopeless && ConfidenceQ15 >= HopelessQ15)
        {
            decoded = Verify(_search.Refine(decoded));
        }

        _features.Remember();
        _wasHopeless = _search.CanSubsample && ConfidenceQ15 < HopelessQ15;
        return decoded;
    }

    private DecodedUtterance Verify(DecodedUtterance decoded)
    {
        VerifierScore score = Verifier.Score(decoded);
        ReadOnlySpan<int> penaltiesQ8 = Verifier.RescoringPenaltiesQ8(decoded.Best);
        if (!penaltiesQ8.IsEmpty)
        {
            decoded = _search.Rescore(decoded, penaltiesQ8);
            score = Verifier.Score(decoded);
        }

        _features.Measure(decoded, score, wasRescored: !penaltiesQ8.IsEmpty);
        return decoded;
    }
}
