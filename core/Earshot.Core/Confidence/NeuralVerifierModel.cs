using Earshot.FixedPoint;

namespace Earshot.Confidence;

/// <summary>
/// A small network that says what a <see cref="WordWindow"/> holds. Its classes are the model's words, in order, and
/// two fillers: other speech, and noise.
/// </summary>
internal sealed class NeuralVerifierModel : IVerifierModel
{
    public const int FillerCount = 2;

    /// <param name="shapes">From <see cref="LayerShape.Chain"/>.</param>
    /// <param name="maps">One for each layer. Their outputs are in Q8.</param>
    public NeuralVerifierModel(LayerShape[] shapes, AffineMap[] maps)
    {
        for (int layer = 0; layer < shapes.Length; layer++)
        {
            (LayerShape shape, AffineMap map) = (shapes[layer], maps[layer]);
            Require.That(map.InputCount == shape.InputCount && map.OutputCount == shape.Width, "layer size");
        }

        Shapes = shapes;
        Maps = maps;
        WorkspaceLength = WordWindow.Length + shapes.Sum(shape => shape.Rows * shape.Width);
    }

    public LayerShape[] Shapes { get; }

    public AffineMap[] Maps { get; }

    public int ClassCount => Shapes[^1].Width;

    public int WorkspaceLength { get; }

    public int[] States => [];

    public static int OtherSpeechClass(int wordCount) => wordCount;

    public static int NoiseClass(int wordCount) => wordCount + 1;

    public bool Suits(int wordCount, int stateCount) => ClassCount == wordCount + FillerCount;

    public IUtteranceVerifier CreateVerifier(Model model) => new NeuralVerifier(this, model);

    /// <summary>Each class's log probability, up to a constant, for the window that starts the workspace.</summary>
    public ReadOnlySpan<short> ClassifyQ8(Span<short> workspace)
    {
        Span<short> input = workspace[..WordWindow.Length];
        Span<short> free = workspace[WordWindow.Length..];
        for (int layer = 0; layer < Shapes.Length - 1; layer++)
        {
            LayerShape shape = Shapes[layer];
            Span<short> output = free[..(shape.Rows * shape.Width)];
            Maps[layer].ApplyRectified(input, output, new Batch(shape.Rows, shape.InputStep, shape.Width));
            input = output;
            free = free[output.Length..];
        }

        int width = Shapes[^1].InputWidth;
        for (int first = width; first < input.Length; first += width)
        {
            for (int i = 0; i < width; i++)
            {
                input[i] = (short)Fixed.Max(input[i], input[first + i]);
            }
        }

        Maps[^1].Apply(input, free);
        return free[..ClassCount];
    }
}
