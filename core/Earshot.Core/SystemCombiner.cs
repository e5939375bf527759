using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Streaming;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>
/// System combination by confidence. A result in doubt is decoded again by a network of the same words, whose errors
/// are mostly other ones, and is replaced if that is clearly surer of another.
/// </summary>
/// <param name="network">It is not read until a result is in doubt.</param>
internal sealed class SystemCombiner(Lazy<Model> network, RecognizerOptions options)
{
    /// <summary>0.9. Asking about every result gains no more; at 0.7, a twentieth of the gain is lost.</summary>
    private const int DoubtfulQ15 = 9 * Fixed.OneQ15 / 10;

    /// <summary>The network's odds must be this many times the first's, as set on speakers set aside.</summary>
    private const int LeastOddsRatio = 2;

    private BufferedDecoder? _decoder;
    private DecodedPhrase? _second;

    public DecodedPhrase Review(DecodedPhrase first, Utterance utterance)
    {
        if (first.ConfidenceQ15 >= DoubtfulQ15)
        {
            return first;
        }

        _decoder ??= new BufferedDecoder(
            network.Value,
            options,
            options.WakePhrase is string wake ? WakePhrase.Find(network.Value.Grammar, wake) : null,
            phrase => _second = phrase.IsPartial ? _second : phrase,
            new DecoderProbes());
        _second = null;
        _decoder.RecognizeAlone(utterance);
        return _second is null ? first : Choose(first, _second);
    }

    /// <summary>The second's words, if they win, are right only if the first's are wrong too.</summary>
    internal static DecodedPhrase Choose(DecodedPhrase first, DecodedPhrase second)
    {
        (int firstDoubtQ15, int secondDoubtQ15) =
            (Fixed.OneQ15 - first.ConfidenceQ15, Fixed.OneQ15 - second.ConfidenceQ15);
        bool isSurer =
            (long)second.ConfidenceQ15 * firstDoubtQ15 > (long)LeastOddsRatio * first.ConfidenceQ15 * secondDoubtQ15;
        return !isSurer || HaveSameWords(first.Words, second.Words) ? first : second with
        {
            PhraseQ15 = Fixed.MultiplyQ15(second.PhraseQ15, firstDoubtQ15),
            ConfidenceQ15 = Fixed.MultiplyQ15(second.ConfidenceQ15, firstDoubtQ15),
            Utterance = first.Utterance,
        };
    }

    private static bool HaveSameWords(DecodedWord[] first, DecodedWord[] second)
    {
        bool areSame = first.Length == second.Length;
        for (int i = 0; areSame && i < first.Length; i++)
        {
            areSame = first[i].Word == second[i].Word;
        }

        return areSame;
    }
}
