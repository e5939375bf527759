using System.Numerics.Tensors;
using Earshot.Confidence;

namespace Earshot.Tools.Nnet;

/// <summary>
/// A convolution over time with back-propagation: the floating-point twin of <see cref="Earshot.Nnet.Layer"/>. A dense
/// layer over a batch is the case of a span and a stride of 1.
/// </summary>
/// <param name="parameters">The weights, then the biases.</param>
/// <param name="hasMaxPool">Max pooling over time follows. Its row comes after the others in the output.</param>
internal sealed class FloatLayer(LayerShape shape, Memory<float> parameters, bool hasRelu, bool hasMaxPool)
{
    private float[]? _transposed;

    public LayerShape Shape => shape;

    /// <summary>One row for each input, with its weight in each output.</summary>
    public Span<float> Weights => parameters.Span[..^shape.Width];

    public Span<float> Biases => parameters.Span[^shape.Width..];

    public int InputLength => shape.InputRows * shape.InputWidth;

    public int OutputLength => (shape.Rows + (hasMaxPool ? 1 : 0)) * shape.Width;

    /// <summary>The weights with one row for each output, as the integer layer has them.</summary>
    public float[] Transpose()
    {
        (int inputCount, int width) = (shape.InputCount, shape.Width);
        Span<float> weights = Weights;
        _transposed ??= new float[weights.Length];
        for (int input = 0; input < inputCount; input++)
        {
            for (int output = 0; output < width; output++)
            {
                _transposed[output * inputCount + input] = weights[input * width + output];
            }
        }

        return _transposed;
    }

    public void Forward(ReadOnlySpan<float> input, Span<float> output)
    {
        for (int row = 0; row < shape.Rows; row++)
        {
            Biases.CopyTo(Row(output, row));
        }

        var rows = new Strided(input, shape.InputStep, 1);
        MatrixProduct.Add(rows, shape.Rows, Weights, shape.Width, output, shape.Width);
        if (hasRelu)
        {
            TensorPrimitives.MaxNumber(output, 0, output);
        }

        if (hasMaxPool)
        {
            Span<float> pooled = Row(output, shape.Rows);
            Row(output, 0).CopyTo(pooled);
            for (int row = 1; row < shape.Rows; row++)
            {
                TensorPrimitives.MaxNumber(pooled, Row(output, row), pooled);
            }
        }
    }

    /// <summary>Takes the gradient by the output back through the pooling and the ReLU, in place.</summary>
    public void BackpropagateActivation(ReadOnlySpan<float> output, Span<float> gradient)
    {
        int length = shape.Rows * shape.Width;
        if (hasMaxPool)
        {
            gradient[..length].Clear();
            for (int column = 0; column < shape.Width; column++)
            {
                int winner = column;
                while (output[winner] < output[length + column])
                {
                    winner += shape.Width;
                }

                gradient[winner] = gradient[length + column];
            }
        }

        for (int i = 0; hasRelu && i < length; i++)
        {
            // 1 for a positive output and 0 for zero, without a branch that would be a coin toss.
            gradient[i] *= -BitConverter.SingleToInt32Bits(output[i]) >>> 31;
        }
    }

    /// <summary>Takes it on back through the weights, as they were at the last <see cref="Transpose"/>.</summary>
    public void Backpropagate(ReadOnlySpan<float> gradient, Span<float> inputGradient)
    {
        inputGradient.Clear();
        if (shape.Rows > 1)
        {
            var rows = new Strided(gradient, shape.Width, 1);
            MatrixProduct.Add(rows, shape.Rows, _transposed, shape.InputCount, inputGradient, shape.InputStep);
            return;
        }

        // A single row would fill a quarter of the product's block, and a ReLU leaves most of it zero.
        Span<float> sums = inputGradient[..shape.InputCount];
        for (int output = 0; output < shape.Width; output++)
        {
            if (gradient[output] != 0)
            {
                ReadOnlySpan<float> weights = _transposed.AsSpan(output * sums.Length, sums.Length);
                TensorPrimitives.MultiplyAddEstimate(weights, gradient[output], sums, sums);
            }
        }
    }

    /// <summary>Adds the gradient by the weights and biases to this layer's own, which then serve as sums.</summary>
    public void Accumulate(ReadOnlySpan<float> input, Span<float> gradient)
    {
        for (int row = 0; row < shape.Rows; row++)
        {
            TensorPrimitives.Add(Biases, Row(gradient, row), Biases);
        }

        var columns = new Strided(input, 1, shape.InputStep);
        MatrixProduct.Add(
            columns, shape.InputCount, gradient[..(shape.Rows * shape.Width)], shape.Width, Weights, shape.Width);
    }

    private Span<float> Row(Span<float> rows, int row) => rows.Slice(row * shape.Width, shape.Width);
}
