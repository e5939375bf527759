using Earshot.FixedPoint;

namespace Earshot.Nnet;

/// <summary>
/// The one layer of every integer network: a convolution over time (a TDNN layer), whose rows lie one after another in
/// memory. A dense layer over a batch is the case where the inputs of two output rows do not overlap.
/// </summary>
/// <param name="Map">From the spliced input rows to one output row.</param>
/// <param name="InputStep">The values from the input of one output row to that of the next: stride times width.</param>
/// <param name="HasMaxPool">Max pooling over time follows, which leaves one row.</param>
internal sealed record Layer(AffineMap Map, int InputStep, bool HasRelu, bool HasMaxPool = false)
{
    /// <summary>Runs layers in turn, and returns the last one's rows.</summary>
    /// <param name="layers">Each takes the rows of the one before.</param>
    /// <param name="workspace">It starts with the input, and has room for all outputs after that.</param>
    /// <param name="inputLength">The values in all input rows.</param>
    public static Span<short> Forward(ReadOnlySpan<Layer> layers, Span<short> workspace, int inputLength)
    {
        foreach (Layer layer in layers)
        {
            Span<short> input = workspace[..inputLength];
            workspace = workspace[inputLength..];
            inputLength = layer.Forward(input, workspace);
        }

        return workspace[..inputLength];
    }

    /// <summary>Returns the number of values written.</summary>
    private int Forward(ReadOnlySpan<short> input, Span<short> output)
    {
        int rowCount = (input.Length - Map.InputCount) / InputStep + 1, width = Map.OutputCount;
        Map.Apply(input, output, new Batch(rowCount, InputStep, width), HasRelu ? 0 : -Map.OutputLimit);
        for (int row = 1; HasMaxPool && row < rowCount; row++)
        {
            for (int i = 0; i < width; i++)
            {
                output[i] = (short)Fixed.Max(output[i], output[row * width + i]);
            }
        }

        return HasMaxPool ? width : rowCount * width;
    }
}
