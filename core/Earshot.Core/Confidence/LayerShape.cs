namespace Earshot.Confidence;

/// <summary>A convolution over time: each output row is made from some neighbouring input rows.</summary>
/// <param name="InputRows">The rows that come in.</param>
/// <param name="InputWidth">The values in each.</param>
/// <param name="Span">The neighbouring rows that make one output row.</param>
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
    /// The shapes of layers that follow each other from a <see cref="WordWindow"/>. The last one takes a single row:
    /// the highest value of each column of the layer before it.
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
}
