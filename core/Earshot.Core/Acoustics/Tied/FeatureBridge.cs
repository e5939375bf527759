using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Acoustics.Tied;

/// <summary>
/// A feature mapping from our MFCCs to those that an imported model was trained on. An affine map makes the deltas.
/// A feed-forward network, if there is one, corrects them for the noise that compensation has left, and adds a cost for
/// each class of states.
/// </summary>
internal sealed class FeatureBridge
{
    public const int MaxLayers = 8;
    public const int MaxOutputs = 1024;

    private readonly int _plainContext;
    private readonly Layer[] _layers;

    /// <param name="usualMeanQ5">The mean cepstra of speech.</param>
    /// <param name="plain">From a frame between its neighbours to the features.</param>
    /// <param name="network">
    /// From what <see cref="NormalizedCepstra.Describe"/> writes, through ReLU layers, to a correction for each
    /// feature and then the classes' costs in Q8.
    /// </param>
    public FeatureBridge(short[] usualMeanQ5, AffineMap plain, AffineMap[] network)
    {
        Require.Table(usualMeanQ5, Frames.CepstrumCount, -AffineMap.InputLimit, AffineMap.InputLimit, "mean cepstra");
        Require.Within(network.Length, 0, MaxLayers, "number of layers");
        _layers = new Layer[network.Length];
        for (int i = 0; i < network.Length; i++)
        {
            Require.That(i == 0 || network[i].InputCount == network[i - 1].OutputCount, "layer size");
            _layers[i] = new Layer(network[i], network[i].InputCount, HasRelu: i < network.Length - 1);
            WorkspaceLength += network[i].OutputCount;
        }

        UsualMeanQ5 = usualMeanQ5;
        Plain = plain;
        Network = network;
        OutputCount = network is [.., AffineMap last] ? last.OutputCount : FeatureCount;
        Require.Within(OutputCount, FeatureCount, MaxOutputs, "layer size");
        Context = _plainContext = ContextOf(plain.InputCount);
        if (network is [AffineMap first, ..])
        {
            Context = Math.Max(Context, ContextOf(first.InputCount - NormalizedCepstra.SummaryLength));
            WorkspaceLength += first.InputCount;
        }
    }

    public short[] UsualMeanQ5 { get; }

    public AffineMap Plain { get; }

    public AffineMap[] Network { get; }

    /// <summary>The most neighbours that are seen on each side of a frame.</summary>
    public int Context { get; }

    public int FeatureCount => Plain.OutputCount;

    /// <summary>The features, and the classes after them.</summary>
    public int OutputCount { get; }

    public int WorkspaceLength { get; }

    /// <summary>The hidden layers' weights take 8 bits in the file, and the last one's 16.</summary>
    public static FeatureBridge Read(FieldReader fields)
    {
        (short[] usualMeanQ5, AffineMap plain) = (fields.Array<short>(), fields.Map(short.MaxValue));
        int count = fields.Int();
        Require.Within(count, 0, MaxLayers, "number of layers");
        var network = new AffineMap[count];
        for (int i = 0; i < count; i++)
        {
            network[i] = i < count - 1 ? fields.NarrowMap() : fields.Map(short.MaxValue);
        }

        return new FeatureBridge(usualMeanQ5, plain, network);
    }

    public void Write(SectionWriter file)
    {
        file.Array(UsualMeanQ5);
        file.Map(Plain);
        file.Int(Network.Length);
        foreach (Layer layer in _layers)
        {
            Action<AffineMap> write = layer.HasRelu ? file.NarrowMap : file.Map;
            write(layer.Map);
        }
    }

    /// <summary>The outputs for each of some frames, in turn.</summary>
    /// <param name="frames">The more at once, the less often the weights are fetched.</param>
    /// <param name="workspace"><see cref="WorkspaceLength"/> values for each frame.</param>
    /// <param name="outputs">Gets <see cref="OutputCount"/> values for each frame.</param>
    public void Apply(
        NormalizedCepstra normalized, ReadOnlySpan<int> frames, Span<short> workspace, Span<short> outputs)
    {
        for (int i = 0; i < frames.Length; i++)
        {
            Plain.Apply(normalized.Cepstra.Stack(frames[i], _plainContext), outputs[(i * OutputCount)..]);
        }

        ReadOnlySpan<short> learned = Network.Length > 0 ? RunNetwork(normalized, frames, workspace) : [];
        for (int first = 0; first < learned.Length; first += OutputCount)
        {
            learned[(first + FeatureCount)..(first + OutputCount)].CopyTo(outputs[(first + FeatureCount)..]);
            for (int i = first; i < first + FeatureCount; i++)
            {
                outputs[i] = short.CreateSaturating(outputs[i] + learned[i]);
            }
        }
    }

    private Span<short> RunNetwork(NormalizedCepstra normalized, ReadOnlySpan<int> frames, Span<short> workspace)
    {
        int width = Network[0].InputCount;
        for (int i = 0; i < frames.Length; i++)
        {
            normalized.Describe(frames[i], workspace.Slice(i * width, width));
        }

        return Layer.Forward(_layers, workspace, frames.Length * width);
    }

    private static int ContextOf(int stackLength)
    {
        int context = stackLength / Frames.CepstrumCount / 2;
        Require.Within(context, 0, Cepstra.MaxContext, "context");
        Require.That(stackLength == Cepstra.StackLength(context), "context");
        return context;
    }
}
