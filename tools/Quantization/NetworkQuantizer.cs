using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Compiling;
using Earshot.Confidence.Words;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Quantization;

/// <summary>
/// Post-training quantisation of a network, and its inverse: symmetric 8-bit weights with a scale for each output
/// channel, and 16-bit activations. Those have room to spare, so their formats are fixed and need no calibration.
/// </summary>
internal static class NetworkQuantizer
{
    /// <summary>The outputs of a ReLU reach 128.</summary>
    private const int HiddenBits = 8;

    /// <summary>The residual stream reaches ±1,024.</summary>
    private const int ResidualBits = 4;

    private const int ScoreBits = 8;

    /// <summary>With its verifier and its phones, ready for any grammar.</summary>
    public static PhoneNetwork Quantize(NetworkMaster master, Rounder rounder)
    {
        IEnumerable<int> phones = Enumerable.Range(0, master.Tying.Phones.Length);
        return new PhoneNetwork(
            master.FrontEnd,
            Quantize(master.Encoder, master.PdfOutput, rounder),
            RejectionQuantizer.Of(master, rounder),
            master.Tying,
            [.. phones.SelectMany(_ => phones, master.AreAlike)],
            master.VerifiedWords);
    }

    public static NeuralModel Quantize(FloatEncoder encoder, FloatLinear output, Rounder rounder) =>
        new(Quantize(encoder, rounder), QuantizeOutput(output, rounder));

    public static Encoder Quantize(FloatEncoder encoder, Rounder rounder) => new(
        Quantize(encoder.Convolution, FloatEncoder.InputBits, HiddenBits, rounder),
        SparseInputLinear.Of(Quantize(encoder.Input, HiddenBits, ResidualBits, rounder)),
        Array.ConvertAll(encoder.Blocks, block => new MemoryBlock(
            Quantize(block.Taps, encoder.Width, rounder),
            Quantize(block.Expand, LayerNorm.OutputBits, HiddenBits, rounder),
            SparseInputLinear.Of(Quantize(block.Project, HiddenBits, ResidualBits, rounder)))),
        encoder.LookAheadSteps);

    public static VerifierNetwork Quantize(FloatVerifier verifier, Rounder rounder) =>
        new(Array.ConvertAll(verifier.Layers, layer => Quantize(layer, HiddenBits, HiddenBits, rounder)));

    public static Int8Linear QuantizeOutput(FloatLinear output, Rounder rounder) =>
        Quantize(output, LayerNorm.OutputBits, ScoreBits, rounder);

    /// <summary>Quantising the result gives the same weights again.</summary>
    public static FloatEncoder Restore(Encoder encoder) => new(
        Restore(encoder.Convolution, FloatEncoder.InputBits, HiddenBits, FloatEncoder.KernelLength),
        Restore(encoder.Input.ToDense(), HiddenBits, ResidualBits),
        Array.ConvertAll(encoder.Blocks, block => new FloatBlock(
            Array.ConvertAll(block.Memory.TapsQ12, tapQ12 => MathF.ScaleB(tapQ12, -MemoryFilter.TapBits)),
            Restore(block.Expand, LayerNorm.OutputBits, HiddenBits),
            Restore(block.Project.ToDense(), HiddenBits, ResidualBits))),
        encoder.LookAheadSteps);

    public static FloatLinear RestoreOutput(Int8Linear output) => Restore(output, LayerNorm.OutputBits, ScoreBits);

    private static Int8Linear Quantize(FloatLinear layer, int inputBits, int outputBits, Rounder rounder)
    {
        // What one unit of a row's weights adds to the output, for one unit of the input.
        double[] units =
        [
            .. from row in Enumerable.Range(0, layer.OutputCount)
               let largest = Math.Abs(TensorPrimitives.MaxMagnitude<float>(layer.Row(row)))
               select Math.ScaleB(largest, outputBits - inputBits) / sbyte.MaxValue,
        ];
        int shift = (int)Math.Clamp(
            Math.Floor(-Math.Log2(units.Max() * Fixed.OneQ15 / (short.MaxValue - 1))), 1, Requantizer.MaxShift);
        short[] scalesQ15 =
            Array.ConvertAll(units, unit => rounder.Round(Math.ScaleB(unit, 15 + shift), 0, short.MaxValue));
        int rowLength = (layer.InputCount + Simd.ShortLanes - 1) & -Simd.ShortLanes;
        sbyte[] weights = new sbyte[layer.OutputCount * rowLength];
        for (int row = 0; row < layer.OutputCount; row++)
        {
            double gain =
                scalesQ15[row] > 0 ? Math.ScaleB(1.0 / scalesQ15[row], 15 + shift + outputBits - inputBits) : 0;
            for (int i = 0; i < layer.InputCount; i++)
            {
                weights[row * rowLength + i] =
                    (sbyte)rounder.Round(layer.Row(row)[i] * gain, -sbyte.MaxValue, sbyte.MaxValue);
            }
        }

        short[] biases = Array.ConvertAll(
            layer.Biases, bias => rounder.Round(Math.ScaleB(bias, outputBits), short.MinValue, short.MaxValue));
        return new Int8Linear(weights, new Requantizer(scalesQ15, biases, shift));
    }

    private static MemoryFilter Quantize(float[] taps, int width, Rounder rounder)
    {
        int limitQ12 = Math.Min(MemoryFilter.ChannelLimitQ12 / (taps.Length / width), short.MaxValue);
        return new(
            Array.ConvertAll(taps, tap => rounder.Round(Math.ScaleB(tap, MemoryFilter.TapBits), -limitQ12, limitQ12)),
            width);
    }

    private static FloatLinear Restore(Int8Linear layer, int inputBits, int outputBits, int? inputCount = null)
    {
        Requantizer channels = layer.Requantizer;
        IEnumerable<float> weights =
            from row in layer.Weights.Chunk(layer.InputCount).Zip(channels.ScalesQ15)
            from weight in row.First.Take(inputCount ?? layer.InputCount)
            select MathF.ScaleB(weight * row.Second, inputBits - outputBits - 15 - channels.Shift);
        return new([.. weights], Array.ConvertAll(channels.Biases, bias => MathF.ScaleB(bias, -outputBits)));
    }
}
