using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Confidence.Words;

/// <summary>
/// The word verifier's network. Each phone is described by itself and then beside its neighbours; the phones are pooled
/// by their maximum, so that the weakest part shows, and by their sum. Values are in Q8, and a ReLU follows each layer
/// but the two last ones.
/// </summary>
internal sealed class VerifierNetwork
{
    /// <summary>The phrase's two log odds: that it was said at all, and that it was said as a command.</summary>
    public const int Said = 0, Addressed = 1;

    public const int LayerCount = 6;

    /// <summary>A word's phones are summed, and divided by 2^this.</summary>
    public const int SumBits = 2;

    public VerifierNetwork(Int8Linear[] layers)
    {
        Layers = layers;
        Require.That(
            layers.Length == LayerCount
                && Neighbours.InputCount == 3 * Phone.OutputCount
                && Phrase.InputCount == 2 * Width + PhraseFeatures.Length
                && (PhraseOdds.InputCount, PhraseOdds.OutputCount) == (Phrase.OutputCount, 2)
                && Word.InputCount == 2 * Width + Phrase.OutputCount + WordFeatures.Length
                && (WordOdds.InputCount, WordOdds.OutputCount) == (Word.OutputCount, 1),
            "size of the verifier");
    }

    public Int8Linear[] Layers { get; }

    /// <summary>From a phone's <see cref="PhoneFeatures"/>.</summary>
    public Int8Linear Phone => Layers[0];

    /// <summary>From those outputs of the phone before, the phone itself, and the next.</summary>
    public Int8Linear Neighbours => Layers[1];

    /// <summary>From the maximum and the mean of those, and the <see cref="PhraseFeatures"/>.</summary>
    public Int8Linear Phrase => Layers[2];

    public Int8Linear PhraseOdds => Layers[3];

    /// <summary>From a word's maximum and sum, the phrase's outputs, and the <see cref="WordFeatures"/>.</summary>
    public Int8Linear Word => Layers[4];

    public Int8Linear WordOdds => Layers[5];

    /// <summary>Of what is pooled.</summary>
    public int Width => Neighbours.OutputCount;

    public static VerifierNetwork Read(FieldReader fields) =>
        new(Array.ConvertAll(new int[LayerCount], _ => Int8Linear.Read(fields)));

    public VerifierNetwork Shift(int oddsQ8)
    {
        Requantizer odds = PhraseOdds.Requantizer;
        short[] biasesQ8 = Array.ConvertAll(odds.Biases, biasQ8 => short.CreateSaturating(biasQ8 + oddsQ8));
        var shifted = new Int8Linear(PhraseOdds.Weights, new Requantizer(odds.ScalesQ15, biasesQ8, odds.Shift));
        return new([Phone, Neighbours, Phrase, shifted, Word, WordOdds]);
    }
}
