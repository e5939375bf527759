using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Serialization;
using Earshot.Tools.Gmm;

namespace Earshot.Tools.Scorers.Hmm2;

/// <summary>The master of <see cref="FrequencyChains"/>, and so of an <see cref="Hmm2Model"/>.</summary>
/// <param name="Mixtures">Those of the inner states, chain after chain.</param>
/// <param name="StayProbabilities">Of each inner state. A chain's last has no other way, and so pays nothing.</param>
/// <param name="Width">The features of a whole observation.</param>
internal sealed record Hmm2Densities(int InnerCount, Mixtures Mixtures, float[] StayProbabilities, int Width)
    : IDensities
{
    /// <summary>No transition is less likely, so that every path keeps a finite cost.</summary>
    public const float LeastProbability = 0.001f;

    public string Tag => Hmm2Model.Tag;

    public int SubvectorSize => Width / FrequencyChains.Length;

    public int ParameterCount => 2 * SubvectorSize * Mixtures.ComponentCounts.Skip(InnerCount).Sum();

    public static Hmm2Densities Read(FieldReader fields, int width)
    {
        int innerCount = fields.Count(FrequencyChains.Length, "number of inner states");
        Mixtures mixtures = Mixtures.Read(fields);
        float[] stays = fields.Floats(mixtures.StateCount);
        Require.That(mixtures.Dimensions == FrequencyChains.SubvectorStride, "number of features");
        Require.That(stays.All(own => own is >= LeastProbability and <= 1 - LeastProbability), "inner transitions");
        return new(innerCount, mixtures.Checked(), stays, width);
    }

    public (double Stay, double Move) TransitionsOf(int state) =>
        (state % InnerCount == InnerCount - 1 ? 1 : StayProbabilities[state], 1 - StayProbabilities[state]);

    public IDensityScorer CreateScorer(FrontEnd frontEnd) => new Hmm2Accumulator(this);

    public ObservationModel Quantize(FeatureSet features, int bits, Rounder rounder) =>
        new Hmm2Model(features, QuantizeChains(bits, rounder));

    public FrequencyChains QuantizeChains(int bits, Rounder rounder) => new(
        InnerCount,
        rounder.Quantize(Mixtures, bits),
        [
            .. Enumerable.Range(0, Mixtures.StateCount).Select(TransitionsOf)
                .SelectMany(own => (double[])[own.Stay, own.Move], (_, own) => (ushort)rounder.CostQ8(Math.Log(own))),
        ]);

    public void Write(SectionWriter file)
    {
        file.Int(InnerCount);
        Mixtures.Write(file);
        file.Array(StayProbabilities);
    }
}
