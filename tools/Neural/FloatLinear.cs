using System.Numerics.Tensors;
using Earshot.Serialization;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Neural;

/// <summary>
/// A linear layer in floating point. Its passes take many rows at once, each right after the one before.
/// </summary>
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

    public int ParameterCount => Weights.Length + Biases.Length;

    /// <summary>One row for each input. The weights must not change once it has been made.</summary>
    private float[] Transposed => field ??=
        [.. Enumerable.Range(0, Weights.Length).Select(i => Weights[i % OutputCount * InputCount + i / OutputCount])];

    /// <summary>A layer with some of the outputs.</summary>
    public FloatLinear this[Range outputs] => outputs.GetOffsetAndLength(OutputCount) switch
    {
        var (first, count) => new([.. Weights.AsSpan(first * InputCount, count * InputCount)], Biases[outputs]),
    };

    public static FloatLinear Identity(int size) =>
        new([.. Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? 1f : 0)], new float[size]);

    public static FloatLinear Read(FieldReader fields) => new(fields.Array<float>(), fields.Array<float>());

    public void Write(SectionWriter file)
    {
        file.Array(Weights);
        file.Array(Biases);
    }

    public Span<float> Row(int output) => Weights.AsSpan(output * InputCount, InputCount);

    /// <param name="moves">For the weights, and then for the biases.</param>
    public FloatLinear MovedBy(ReadOnlySpan<float> moves)
    {
        float[] moved = [.. Weights, .. Biases];
        TensorPrimitives.Add(moved, moves, moved);
        return new(moved[..Weights.Length], moved[Weights.Length..]);
    }

    /// <summary>One layer with the outputs of this one, and then those of another.</summary>
    public FloatLinear Append(FloatLinear other) => new([.. Weights, .. other.Weights], [.. Biases, .. other.Biases]);

    /// <summary>One layer that does the work of this one and the next.</summary>
    public FloatLinear Then(FloatLinear next) => new(Backward(next.Weights), next.Forward(Biases));

    public float[] Forward(ReadOnlySpan<float> inputs)
    {
        float[] outputs = new float[inputs.Length / InputCount * OutputCount];
        for (int at = 0; at < outputs.Length; at += OutputCount)
        {
            Biases.CopyTo(outputs, at);
        }

        MatrixProduct.Add(
            new(inputs, InputCount, 1), inputs.Length / InputCount, Transposed, OutputCount, outputs, OutputCount);
        return outputs;
    }

    /// <summary>The gradient by the inputs, from that by the outputs.</summary>
    public float[] Backward(ReadOnlySpan<float> gradient)
    {
        float[] byInputs = new float[gradient.Length / OutputCount * InputCount];
        MatrixProduct.Add(
            new(gradient, OutputCount, 1), gradient.Length / OutputCount, Weights, InputCount, byInputs, InputCount);
        return byInputs;
    }

    /// <summary>Adds the gradient by the weights, and then by the biases, to some sums.</summary>
    public void AddGradient(ReadOnlySpan<float> inputs, ReadOnlySpan<float> gradient, Span<float> sums)
    {
        MatrixProduct.Add(new(gradient, 1, OutputCount), OutputCount, inputs, InputCount, sums, InputCount);
        for (int at = 0; at < gradient.Length; at += OutputCount)
        {
            TensorPrimitives.Add(sums[Weights.Length..], gradient.Slice(at, OutputCount), sums[Weights.Length..]);
        }
    }
}
