using Earshot.Confidence.Words;
using Earshot.Serialization;

namespace Earshot.Tools.Neural;

/// <summary>A <see cref="VerifierNetwork"/> in floating point, with its layers in the same order.</summary>
internal sealed record FloatVerifier(FloatLinear[] Layers)
{
    /// <summary>
    /// The outputs of the layers for a phone, for the phrase, and for a word. Wider ones learn the speakers.
    /// </summary>
    private const int PhoneWidth = 40, PhraseWidth = 48, WordWidth = 32;

    /// <summary>Low enough that an untrained verifier finds nothing credible.</summary>
    private const float FirstOdds = -4;

    /// <param name="random">Null leaves all weights zero.</param>
    public static FloatVerifier Untrained(int phoneCount, Random? random = null)
    {
        float Draw(int inputs) => random is null ? 0 : (2 * random.NextSingle() - 1) / MathF.Sqrt(inputs);
        FloatLinear Layer(int inputs, int outputs, float bias = 0) =>
            new([.. Enumerable.Repeat(inputs, inputs * outputs).Select(Draw)], [.. Enumerable.Repeat(bias, outputs)]);

        return new(
        [
            Layer(PhoneFeatures.Length(phoneCount), PhoneWidth),
            Layer(3 * PhoneWidth, PhoneWidth),
            Layer(2 * PhoneWidth + PhraseFeatures.Length, PhraseWidth),
            Layer(PhraseWidth, 2, FirstOdds),
            Layer(2 * PhoneWidth + PhraseWidth + WordFeatures.Length, WordWidth),
            Layer(WordWidth, 1, -FirstOdds),
        ]);
    }

    /// <summary>It must have the sizes of one that this release would train.</summary>
    public static FloatVerifier Read(FieldReader fields, int phoneCount)
    {
        FloatLinear[] layers = Array.ConvertAll(new int[VerifierNetwork.LayerCount], _ => FloatLinear.Read(fields));
        static (int, int) SizeOf(FloatLinear layer) => (layer.InputCount, layer.OutputCount);
        Require.That(
            layers.Select(SizeOf).SequenceEqual(Untrained(phoneCount).Layers.Select(SizeOf)), "size of the verifier");
        return new(layers);
    }

    public void Write(SectionWriter file) => Array.ForEach(Layers, layer => layer.Write(file));
}
