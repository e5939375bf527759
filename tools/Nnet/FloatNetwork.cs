using Earshot.Confidence;
using Earshot.FixedPoint;
using MathNet.Numerics.Distributions;

namespace Earshot.Tools.Nnet;

/// <summary>
/// A feed-forward network in floating point. A ReLU follows every layer but the last, and max pooling one whose
/// successor takes fewer rows than it gives.
/// </summary>
internal sealed class FloatNetwork
{
    /// <param name="parameters">Null for zeros.</param>
    public FloatNetwork(LayerShape[] shapes, float[]? parameters = null)
    {
        static long CountOf(LayerShape[] shapes) => shapes.Sum(shape => (shape.InputCount + 1L) * shape.Width);

        Shapes = shapes;
        Parameters = parameters ?? new float[CountOf(shapes)];
        Require.That(shapes.All(shape => shape.InputCount % Simd.ShortLanes == 0), "layer size");
        Require.That(Parameters.Length == CountOf(shapes), "layer size");
        Layers =
        [
            .. shapes.Select((shape, i) => new FloatLayer(
                shape,
                Parameters.AsMemory((int)CountOf(shapes[..i]), (int)CountOf([shape])),
                hasRelu: i < shapes.Length - 1,
                hasMaxPool: i < shapes.Length - 1 && shapes[i + 1].InputRows < shape.Rows)),
        ];
    }

    public LayerShape[] Shapes { get; }

    public FloatLayer[] Layers { get; }

    /// <summary>Each layer's weights, then its biases.</summary>
    public float[] Parameters { get; }

    public int OutputCount => Shapes[^1].Width;

    /// <summary>Dequantises integer layers, ready for back-propagation. A value of 1 stands for theirs in Q8.</summary>
    /// <param name="shapes">Null for dense layers over one row.</param>
    public static FloatNetwork Of(AffineMap[] maps, LayerShape[]? shapes = null)
    {
        var network = new FloatNetwork(shapes ?? [.. maps.Select(map => Dense(1, map.InputCount, map.OutputCount))]);
        foreach ((FloatLayer layer, AffineMap map) in network.Layers.Zip(maps))
        {
            Span<float> weights = layer.Weights;
            for (int i = 0; i < weights.Length; i++)
            {
                (int input, int output) = int.DivRem(i, map.OutputCount);
                weights[i] = MathF.ScaleB(map.Weights[output * map.InputCount + input], -map.Shift);
            }

            Array.ConvertAll(map.Biases, biasQ8 => (float)biasQ8 / Fixed.OneQ8).CopyTo(layer.Biases);
        }

        network.Refresh();
        return network;
    }

    public static LayerShape Dense(int rows, int inputCount, int width) => new(rows, inputCount, 1, 1, width);

    /// <summary>Draws the first layers' weights, with a variance of the gain over the number of inputs.</summary>
    public void Initialize(int layerCount, double gain, Random random)
    {
        foreach (FloatLayer layer in Layers[..layerCount])
        {
            foreach (ref float weight in layer.Weights)
            {
                weight = (float)Normal.Sample(random, 0, Math.Sqrt(gain / layer.Shape.InputCount));
            }
        }
    }

    /// <summary>Back-propagation needs this after any change to the weights.</summary>
    public void Refresh() => Array.ForEach(Layers, layer => layer.Transpose());
}
