using System.Numerics.Tensors;
using Earshot.Acoustics.Tied;
using Earshot.Tools.Compiling;
using Earshot.Tools.Numerics;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Bridging;

/// <summary>
/// Back-propagation through a <see cref="BridgeNetwork"/>, for a block of frames. It is for one thread.
/// </summary>
internal sealed class BridgeGradient(
    BridgeNetwork network, BridgeNetwork transposed, MixtureImport import, StateLoss loss)
{
    public const int BlockFrames = 256;

    /// <summary>
    /// The pull of each correction back to nothing. It keeps the features where the phone model knows them, which is
    /// what serves for words and voices that the training clips lack.
    /// </summary>
    private const float Restraint = 0.01f;

    /// <summary>The same for each bonus.</summary>
    private const float BonusRestraint = 0.0005f;

    private readonly FeatureBridge _plain = PlainBridge.Create(import);

    /// <summary>Each layer's inputs, a row for each frame, and then the last one's outputs.</summary>
    private readonly float[][] _values = Array.ConvertAll(network.Widths, width => new float[BlockFrames * width]);

    private readonly float[][] _slopes = Array.ConvertAll(network.Widths, width => new float[BlockFrames * width]);

    /// <summary>The gradient of the last block.</summary>
    public BridgeNetwork Sum { get; } = new(import);

    /// <summary>Writes each layer's weights but the first's with a row for each output.</summary>
    public static void Transpose(BridgeNetwork network, BridgeNetwork transposed) =>
        Parallel.For(1, network.LayerCount, layer => Transpose(network, transposed, layer));

    /// <summary>Returns the mean log posterior of the frames' states.</summary>
    public double Run(ReadOnlySpan<LabelledFrame> frames, Random random)
    {
        loss.DrawRivals(random);
        Span<short> input = stackalloc short[network.Widths[0]];
        for (int row = 0; row < BlockFrames; row++)
        {
            frames[row].Centred.Describe(frames[row].Frame, input);
            TensorPrimitives.ConvertChecked<short, float>(input, _values[0].AsSpan(row * input.Length, input.Length));
        }

        TensorPrimitives.Divide(_values[0], BridgeNetwork.InputUnitQ5, _values[0]);
        for (int layer = 0; layer < network.LayerCount; layer++)
        {
            Forward(layer);
        }

        double total = 0;
        for (int row = 0, width = network.Widths[^1]; row < BlockFrames; row++)
        {
            total += Judge(frames[row], _values[^1].AsSpan(row * width, width), _slopes[^1].AsSpan(row * width, width));
        }

        Array.Clear(Sum.Parameters);
        for (int layer = network.LayerCount - 1; layer >= 0; layer--)
        {
            Backward(layer);
        }

        return total / BlockFrames;
    }

    private static void Transpose(BridgeNetwork network, BridgeNetwork transposed, int layer)
    {
        (int inputCount, int width) = (network.Widths[layer], network.Widths[layer + 1]);
        Span<float> weights = network.Weights(layer), turned = transposed.Weights(layer);
        for (int input = 0; input < inputCount; input++)
        {
            for (int output = 0; output < width; output++)
            {
                turned[output * inputCount + input] = weights[input * width + output];
            }
        }
    }

    private void Forward(int layer)
    {
        (int width, float[] outputs) = (network.Widths[layer + 1], _values[layer + 1]);
        for (int row = 0; row < BlockFrames; row++)
        {
            network.Biases(layer).CopyTo(outputs.AsSpan(row * width));
        }

        var inputs = new Strided(_values[layer], network.Widths[layer], 1);
        MatrixProduct.Add(inputs, BlockFrames, network.Weights(layer), width, outputs, width);
        if (layer < network.LayerCount - 1)
        {
            TensorPrimitives.Max(outputs, 0, outputs);
        }
    }

    private float Judge(LabelledFrame frame, ReadOnlySpan<float> outputs, Span<float> slopes)
    {
        Span<short> features = stackalloc short[PhoneModel.FeatureCount];
        _plain.Apply(frame.Centred, [frame.Frame], [], features);
        for (int i = 0; i < features.Length; i++)
        {
            features[i] = short.CreateSaturating(features[i] + outputs[i] * network.FeatureUnits[i]);
        }

        float logPosterior = loss.Differentiate(features, outputs[features.Length..], frame.State, slopes);
        (Range corrections, Range bonuses) = (..features.Length, features.Length..);
        TensorPrimitives.Multiply(slopes[corrections], network.FeatureUnits, slopes);
        TensorPrimitives.MultiplyAddEstimate(outputs[corrections], -Restraint, slopes[corrections], slopes);
        TensorPrimitives.MultiplyAddEstimate(outputs[bonuses], -BonusRestraint, slopes[bonuses], slopes[bonuses]);
        return logPosterior;
    }

    private void Backward(int layer)
    {
        (int inputCount, int width) = (network.Widths[layer], network.Widths[layer + 1]);
        (float[] inputs, float[] earlier, float[] slopes) = (_values[layer], _slopes[layer], _slopes[layer + 1]);
        MatrixProduct.Add(new Strided(inputs, 1, inputCount), inputCount, slopes, width, Sum.Weights(layer), width);
        for (int row = 0; row < BlockFrames; row++)
        {
            TensorPrimitives.Add(Sum.Biases(layer), slopes.AsSpan(row * width, width), Sum.Biases(layer));
        }

        if (layer > 0)
        {
            Array.Clear(earlier);
            MatrixProduct.Add(
                new Strided(slopes, width, 1), BlockFrames, transposed.Weights(layer), inputCount, earlier, inputCount);
            for (int i = 0; i < earlier.Length; i++)
            {
                // 1 for a positive input and 0 for zero, without a branch that would be a coin toss.
                earlier[i] *= -BitConverter.SingleToInt32Bits(inputs[i]) >>> 31;
            }
        }
    }
}
