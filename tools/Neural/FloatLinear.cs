using System.Numerics.Tensors;
using Earshot.Serialization;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Neural;

/// <summary>A linear layer in floating point. Its passes take many rows at once, each right after the one before.</summary>
internal sealed class FloatLinear
{
    /// <summary>Far beyond any trained value, and small enough that no product of a few overflows.</summary>
    public const float LargestValue = 1e4f;

    /// <param name="weights">One row for each output.</param>
    public FloatLinear(float[] weights, float[] biases)
    {
        Require.That(biases.Length > 0 && weights.Length > 0 && weights.Length % biases.Length == 0, "layer size");
        Require.That(weights.Concat(biases).All(value => Math.Abs(value) <= LargestValue), "number");
        (Weights, Biases) = (weights, biases);
    }

    public float[] Weights { get; }

    public float[] Biases { get; }

    public int InputCount => Weights.Length / Biases.Length;

    public int OutputCount => Biases.Length;

    /// <summary>One row for each input. The weights must not change once it has been made.</summary>
    private float[] Transposed => field ??=
        [.. Enumerable.Range(0, Weights.Length).Select(i => Weights[i % OutputCount * InputCount + i / OutputCount])];

    public static FloatLinear Read(FieldReader fields) => new(fields.Array<float>(), fields.Array<float>());

    public void Write(SectionWriter file)
    {
        file.Array(Weights);
        file.Array(Biases);
    }

    public Span<float> Row(int output) => Weights.AsSpan(output * InputCount, InputCount);

    public float[] Forward(ReadOnlySpan<float> inputs)
    {
        float[] outputs = new float[inputs.Length / InputCount * OutputCount];
        for (int at = 0; at < outputs.Length; at += OutputCount)
        {
            Biases.CopyTo(outputs, at);
        }

        MatrixProduct.Add(new(inputs, InputCount, 1), inputs.Length / InputCount, Transposed, OutputCount, outputs, OutputCount);
        return outputs;
    }

    /// <summary>The gradient by the inputs, from that by the outputs.</summary>
    public float[] Backward(ReadOnlySpan<float> gradient)
    {
        float[] byInputs = new float[gradient.Length / OutputCount * InputCount];
        MatrixProduct.Add(new(gradient, OutputCount, 1), gradient.Length / OutputCount, Weights, InputCount, byInputs, InputCount);
        return byInputs;
    }

    /// <summary>Adds the gradient by a layer's weights, and then by its biases, to some sums.</summary>
    public static void AddGradient(ReadOnlySpan<float> inputs, ReadOnlySpan<float> gradient, int inputCount, Span<float> sums)
    {
        int outputCount = sums.Length / (inputCount + 1);
        MatrixProduct.Add(new(gradient, 1, outputCount), outputCount, inputs, inputCount, sums, inputCount);
        for (int at = 0; at < gradient.Length; at += outputCount)
        {
            TensorPrimitives.Add(sums[^outputCount..], gradient.Slice(at, outputCount), sums[^outputCount..]);
        }
    }
}
