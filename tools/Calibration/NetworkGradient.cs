using System.Numerics.Tensors;
using Earshot.Confidence;
using Earshot.Tools.Masters;
using Earshot.Tools.Numerics;

namespace Earshot.Tools.Calibration;

/// <summary>Runs a network forwards and back, and sums the gradient of the right class's log probability.</summary>
/// <param name="network">The network, which may change between calls.</param>
/// <param name="transposed">Its weights with one row for each output; see <see cref="Transpose"/>.</param>
internal sealed class NetworkGradient(VerifierNetwork network, VerifierNetwork transposed)
{
    /// <summary>Each layer's input. That of the last layer is the pooled row.</summary>
    private readonly float[][] _inputs = Buffers(network, shape => shape.InputRows * shape.InputWidth);

    private readonly float[][] _byOutput = Buffers(network, shape => shape.Rows * shape.Width);
    private readonly float[] _unpooled = new float[network.Shapes[^2].Rows * network.Shapes[^2].Width];
    private readonly int[] _pooledFrom = new int[network.Shapes[^1].InputWidth];
    private readonly float[] _byPooled = new float[network.Shapes[^1].InputWidth];
    private readonly float[] _scores = new float[network.ClassCount];

    public VerifierNetwork Sum { get; } = network.Blank();

    /// <summary>Where the caller writes the next window.</summary>
    public Span<float> Window => _inputs[0];

    private int Last => network.Shapes.Length - 1;

    public static void Transpose(VerifierNetwork network, VerifierNetwork transposed)
    {
        for (int layer = 0; layer < network.Shapes.Length; layer++)
        {
            (int inputCount, int width) = (network.Shapes[layer].InputCount, network.Shapes[layer].Width);
            Span<float> source = network.Weights(layer), target = transposed.Weights(layer);
            for (int input = 0; input < inputCount; input++)
            {
                for (int output = 0; output < width; output++)
                {
                    target[output * inputCount + input] = source[input * width + output];
                }
            }
        }
    }

    /// <summary>Each class's log probability, up to a constant.</summary>
    public ReadOnlySpan<float> Classify()
    {
        for (int layer = 0; layer < Last; layer++)
        {
            float[] output = OutputOf(layer);
            Forward(layer, output);
            TensorPrimitives.MaxNumber(output, 0, output);
        }

        Array.Fill(_inputs[Last], -1);
        for (int i = 0, width = _pooledFrom.Length; i < _unpooled.Length; i++)
        {
            if (_unpooled[i] > _inputs[Last][i % width])
            {
                (_inputs[Last][i % width], _pooledFrom[i % width]) = (_unpooled[i], i);
            }
        }

        Forward(Last, _scores);
        return _scores;
    }

    /// <summary>Adds the window's gradient to the <see cref="Sum"/>, and returns the class's log probability.</summary>
    public double Add(int rightClass)
    {
        Span<float> byScore = _byOutput[Last];
        TensorPrimitives.Subtract(Classify(), _scores.Max(), byScore);
        double logScore = byScore[rightClass];
        TensorPrimitives.Exp(byScore, byScore);
        float total = TensorPrimitives.Sum<float>(byScore);
        TensorPrimitives.Divide(byScore, -total, byScore);
        byScore[rightClass] += 1;

        Backward(Last, _byPooled);
        Array.Clear(_byOutput[Last - 1]);
        for (int column = 0; column < _byPooled.Length; column++)
        {
            _byOutput[Last - 1][_pooledFrom[column]] = _byPooled[column];
        }

        for (int layer = Last - 1; layer >= 0; layer--)
        {
            // Nothing passes back through an output that was cut to zero.
            (float[] output, float[] byOutput) = (OutputOf(layer), _byOutput[layer]);
            for (int i = 0; i < output.Length; i++)
            {
                byOutput[i] *= Math.Min(BitConverter.SingleToUInt32Bits(output[i]) << 1, 1);
            }

            Backward(layer, layer > 0 ? _byOutput[layer - 1] : null);
        }

        return logScore - Math.Log(total);
    }

    private static float[][] Buffers(VerifierNetwork network, Func<LayerShape, int> length) =>
        Array.ConvertAll(network.Shapes, shape => new float[length(shape)]);

    private float[] OutputOf(int layer) => layer == Last - 1 ? _unpooled : _inputs[layer + 1];

    private void Forward(int layer, Span<float> output)
    {
        LayerShape shape = network.Shapes[layer];
        for (int row = 0; row < shape.Rows; row++)
        {
            network.Biases(layer).CopyTo(output[(row * shape.Width)..]);
        }

        var input = new Strided(_inputs[layer], shape.InputStep, 1);
        MatrixProduct.Add(input, shape.Rows, network.Weights(layer), shape.Width, output, shape.Width);
    }

    private void Backward(int layer, float[]? byInput)
    {
        LayerShape shape = network.Shapes[layer];
        float[] byOutput = _byOutput[layer];
        Span<float> byBias = Sum.Biases(layer);
        for (int row = 0; row < shape.Rows; row++)
        {
            TensorPrimitives.Add(byBias, byOutput.AsSpan(row * shape.Width, shape.Width), byBias);
        }

        var turnedInput = new Strided(_inputs[layer], 1, shape.InputStep);
        MatrixProduct.Add(turnedInput, shape.InputCount, byOutput, shape.Width, Sum.Weights(layer), shape.Width);
        if (byInput is not null)
        {
            Array.Clear(byInput);
            var rows = new Strided(byOutput, shape.Width, 1);
            MatrixProduct.Add(rows, shape.Rows, transposed.Weights(layer), shape.InputCount, byInput, shape.InputStep);
        }
    }
}
