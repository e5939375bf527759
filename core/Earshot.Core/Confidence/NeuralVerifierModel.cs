using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Confidence;

/// <summary>
/// A small convolutional network that classifies a <see cref="WordWindow"/>. Its classes are the model's words, in
/// order, and two fillers: other speech, and noise.
/// </summary>
internal sealed class NeuralVerifierModel : IVerifierModel
{
    public const int FillerCount = 2;

    private readonly Layer[] _layers;

    /// <param name="shapes">From <see cref="LayerShape.Chain"/>.</param>
    /// <param name="maps">One for each layer. Their outputs are in Q8.</param>
    public NeuralVerifierModel(LayerShape[] shapes, AffineMap[] maps)
    {
        _layers = new Layer[shapes.Length];
        for (int i = 0; i < shapes.Length; i++)
        {
            (LayerShape shape, AffineMap map) = (shapes[i], maps[i]);
            Require.That(map.InputCount == shape.InputCount && map.OutputCount == shape.Width, "layer size");
            _layers[i] = new(map, shape.InputStep, HasRelu: i < shapes.Length - 1, HasMaxPool: i == shapes.Length - 2);
        }

        Shapes = shapes;
        Maps = maps;
        WorkspaceLength = WordWindow.Length + shapes.Sum(shape => shape.Rows * shape.Width);
    }

    public LayerShape[] Shapes { get; }

    public AffineMap[] Maps { get; }

    public int ClassCount => Shapes[^1].Width;

    public int WorkspaceLength { get; }

    public string Tag => "CONF";

    public int[] States => [];

    public int WeightCount => Maps.Sum(map => map.Weights.Length);

    public static NeuralVerifierModel Read(FieldReader fields)
    {
        LayerShape[] shapes = LayerShape.Read(fields);
        return new(shapes, Array.ConvertAll(shapes, _ => fields.NarrowMap()));
    }

    public static int OtherSpeechClass(int wordCount) => wordCount;

    public static int NoiseClass(int wordCount) => wordCount + 1;

    public bool Suits(int wordCount, int stateCount) => ClassCount == wordCount + FillerCount;

    public IUtteranceVerifier CreateVerifier(Model model) => new NeuralVerifier(this, model);

    /// <summary>Each class's log probability, up to a constant, for the window that starts the workspace.</summary>
    public ReadOnlySpan<short> ClassifyQ8(Span<short> workspace) =>
        Layer.Forward(_layers, workspace, WordWindow.Length);

    public void Write(SectionWriter file)
    {
        LayerShape.Write(file, Shapes);
        Array.ForEach(Maps, file.NarrowMap);
    }
}
