using System.Numerics.Tensors;
using Earshot.Background;
using Earshot.Confidence;
using Earshot.Confidence.Words;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Neural;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Quantization;

/// <summary>Quantisation of a master's confidence weights and its verifier, which always takes 8 bits.</summary>
internal static class RejectionQuantizer
{
    /// <summary>A false command is worse than a missed one, so a result must be well more likely than not.</summary>
    private static readonly int ThresholdQ15 = (int)Math.Ceiling(0.7 * Fixed.OneQ15);

    public static ConfidenceModel Quantize(
        FloatNetwork verifier, float rescoringWeight, float[] confidenceWeights, Rounder rounder) => new(
        new NeuralVerifierModel(verifier.Shapes, Array.ConvertAll(verifier.Layers, layer => Quantize(layer, rounder))),
        rounder.Round(rescoringWeight * Fixed.OneQ8, 0, short.MaxValue),
        RoundQ8(confidenceWeights, rounder),
        ThresholdQ15);

    /// <summary>The confidence of a phone loop, whose weights are integers already.</summary>
    public static ConfidenceModel Of(DecodingGraph loop, LoopWeights weights) =>
        new(new PhoneLoopModel(loop, weights.PhoneLoopQ8), rescoringWeightQ8: 0, weights.ConfidenceQ8, ThresholdQ15);

    public static WordVerifierModel Of(NetworkMaster master, Rounder rounder) => new(
        new BackgroundModel(
            master.Tying.Loop(master.Bigrams), NetworkQuantizer.QuantizeOutput(master.PhoneOutput, rounder)),
        NetworkQuantizer.Quantize(master.Verifier, rounder),
        ThresholdQ15);

    private static short[] RoundQ8(float[] values, Rounder rounder) =>
        Array.ConvertAll(values, value => rounder.Round(value * Fixed.OneQ8, short.MinValue, short.MaxValue));

    private static AffineMap Quantize(FloatLayer layer, Rounder rounder)
    {
        int largest = Math.Min(sbyte.MaxValue, AffineMap.RowLimit / layer.Shape.InputCount);
        double room = largest / (double)Math.Abs(TensorPrimitives.MaxMagnitude<float>(layer.Weights));
        int shift = Math.Clamp(Math.ILogB(room), 1, AffineMap.MaxShift);
        short[] rows = [.. layer.Transpose().Select(own => rounder.Round(Math.ScaleB(own, shift), -largest, largest))];
        return new AffineMap(rows, RoundQ8([.. layer.Biases], rounder), shift, AffineMap.InputLimit);
    }
}
