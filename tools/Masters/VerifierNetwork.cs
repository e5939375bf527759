using Earshot.Confidence;
using Earshot.FixedPoint;

namespace Earshot.Tools.Masters;

/// <summary>The <see cref="NeuralVerifierModel"/> in floating point. Its inputs are the window's values as Q8 numbers.</summary>
internal sealed class VerifierNetwork
{
    private readonly int[] _starts;

    public VerifierNetwork(LayerShape[] shapes, float[] parameters)
    {
        Require.That(shapes.All(shape => shape.InputCount % Simd.ShortLanes == 0), "layer size");
        Require.That(parameters.Length == ParameterCount(shapes), "layer size");
        Shapes = shapes;
        Parameters = parameters;
        _starts = [.. Enumerable.Range(0, shapes.Length).Select(layer => (int)ParameterCount(shapes[..layer]))];
    }

    public LayerShape[] Shapes { get; }

    /// <summary>Each layer's weights, then its biases.</summary>
    public float[] Parameters { get; }

    public int ClassCount => Shapes[^1].Width;

    public static long ParameterCount(LayerShape[] shapes) =>
        shapes.Sum(shape => (shape.InputCount + 1L) * shape.Width);

    /// <summary>One row for each input, with its weight in each output.</summary>
    public Span<float> Weights(int layer) =>
        Parameters.AsSpan(_starts[layer], Shapes[layer].InputCount * Shapes[layer].Width);

    public Span<float> Biases(int layer) =>
        Parameters.AsSpan(_starts[layer] + Weights(layer).Length, Shapes[layer].Width);

    /// <summary>The same shape, all zeros: a place for gradients.</summary>
    public VerifierNetwork Blank() => new(Shapes, new float[Parameters.Length]);
}
