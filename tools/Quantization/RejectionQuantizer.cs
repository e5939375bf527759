using System.Numerics.Tensors;
using Earshot.Confidence;
using Earshot.FixedPoint;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Quantization;

/// <summary>Turns a master's verifier and cue weights into integers. The verifier always takes 8 bits.</summary>
internal static class RejectionQuantizer
{
    /// <summary>A false command is worse than a missed one, so a result must be well more likely than not.</summary>
    public static readonly int ThresholdQ15 = (int)Math.Ceiling(0.7 * Fixed.OneQ15);

    public static ConfidenceModel Quantize(
        VerifierNetwork verifier, float vote, float[] confidenceWeights, Rounder rounder) => new(
        new NeuralVerifierModel(
            verifier.Shapes,
            [.. Enumerable.Range(0, verifier.Shapes.Length).Select(layer => QuantizeLayer(verifier, layer, rounder))]),
        rounder.Round(vote * Fixed.OneQ8, 0, short.MaxValue),
        RoundQ8(confidenceWeights, rounder),
        ThresholdQ15);

    private static short[] RoundQ8(float[] values, Rounder rounder) =>
        Array.ConvertAll(values, value => rounder.Round(value * Fixed.OneQ8, short.MinValue, short.MaxValue));

    private static AffineMap QuantizeLayer(VerifierNetwork network, int layer, Rounder rounder)
    {
        LayerShape shape = network.Shapes[layer];
        ReadOnlySpan<float> weights = network.Weights(layer);
        int largest = Math.Min(sbyte.MaxValue, AffineMap.RowLimit / shape.InputCount);
        double room = largest / (double)Math.Abs(TensorPrimitives.MaxMagnitude(weights));
        int shift = Math.Clamp(Math.ILogB(room), 1, AffineMap.MaxShift);
        short[] rows = new short[weights.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            float weight = weights[i % shape.InputCount * shape.Width + i / shape.InputCount];
            rows[i] = rounder.Round(Math.ScaleB(weight, shift), -largest, largest);
        }

        return new AffineMap(rows, RoundQ8([.. network.Biases(layer)], rounder), shift, AffineMap.InputLimit);
    }
}
