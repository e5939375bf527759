using Earshot.Serialization;

namespace Earshot.Confidence;

/// <summary>The shape of a verifier's convolution over time.</summary>
/// <param name="InputWidth">The values in each.</param>
/// <param name="Span">The kernel's size: the neighbouring rows that make one output row.</param>
/// <param name="Stride">The input rows from one output row to the next.</param>
/// <param name="Width">The values in an output row.</param>
internal readonly record struct LayerShape(int InputRows, int InputWidth, int Span, int Stride, int Width)
{
    private const int MaxLayers = 16;
    private const int MaxWidth = 4096;

    public int Rows => (InputRows - Span) / Stride + 1;

    /// <summary>The values that make one output row. They are one run of memory.</summary>
    public int InputCount => Span * InputWidth;

    public int InputStep => Stride * InputWidth;

    /// <summary>
    /// The shapes of layers that follow each other from a <see cref="WordWindow"/>. The last one takes a single row,
    /// which max pooling makes of the layer before it.
    /// </summary>
    public static LayerShape[] Chain(ReadOnlySpan<(int Span, int Stride, int Width)> layers)
    {
        Require.Within(layers.Length, 2, MaxLayers, "number of layers");
        var shapes = new LayerShape[layers.Length];
        (int rows, int inputWidth) = (WordWindow.RowCount, WordWindow.Width);
        for (int i = 0; i < layers.Length; i++)
        {
            (int span, int stride, int width) = layers[i];
            rows = i == layers.Length - 1 ? 1 : rows;
            Require.Within(span, 1, rows, "layer size");
            Require.Within(stride, 1, span, "layer size");
            Require.Within(width, 1, MaxWidth, "layer size");
            shapes[i] = new LayerShape(rows, inputWidth, span, stride, width);
            (rows, inputWidth) = (shapes[i].Rows, width);
        }

        return shapes;
    }

    public static LayerShape[] Read(FieldReader fields)
    {
        int[] sizes = fields.Array<int>();
        Require.That(sizes.Length % 3 == 0, "layer size");
        var layers = new (int Span, int Stride, int Width)[sizes.Length / 3];
        for (int i = 0; i < layers.Length; i++)
        {
            layers[i] = (sizes[3 * i], sizes[3 * i + 1], sizes[3 * i + 2]);
        }

        return Chain(layers);
    }

    public static void Write(SectionWriter file, LayerShape[] shapes) =>
        file.Array<int>([.. shapes.SelectMany(shape => new[] { shape.Span, shape.Stride, shape.Width })]);
}
