using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Tied;

/// <summary>A tied-mixture acoustic model: its states differ only in their weights on a shared codebook.</summary>
internal sealed class TiedMixtureModel : IAcousticModel
{
    public const string Tag = "TIED";
    public const int WeightBits = 24;
    public const int MaxFrameStep = 4;

    public TiedMixtureModel(
        FeatureBridge bridge,
        int frameStep,
        Codebooks codebooks,
        ushort[] stateCodebooks,
        ushort[] stateClasses,
        byte[] weights,
        int[] scaleQ24)
    {
        Require.That(bridge.FeatureCount == codebooks.StreamCount * codebooks.Width, "number of features");
        Require.Within(frameStep, 1, MaxFrameStep, "frame step");
        Require.Within(stateCodebooks.Length, 1, ushort.MaxValue, "number of states");
        Require.AllWithin(stateCodebooks, 0, codebooks.Count - 1, "codebook of a state");
        int classCount = bridge.OutputCount - bridge.FeatureCount;
        Require.Table(stateClasses, classCount > 0 ? stateCodebooks.Length : 0, 0, classCount - 1, "class of a state");
        Require.That(
            weights.Length == (long)stateCodebooks.Length * codebooks.StreamCount * codebooks.Size,
            "number of weights");
        Require.Table(scaleQ24, byte.MaxValue + 1, 1, 1 << WeightBits, "scale of weights");
        Bridge = bridge;
        FrameStep = frameStep;
        Codebooks = codebooks;
        StateCodebooks = stateCodebooks;
        StateClasses = stateClasses;
        Weights = weights;
        ScaleQ24 = scaleQ24;
    }

    public FeatureBridge Bridge { get; }

    /// <summary>One frame in this many is scored, and stands for the others.</summary>
    public int FrameStep { get; }

    public Codebooks Codebooks { get; }

    /// <summary>The codebook of each state.</summary>
    public ushort[] StateCodebooks { get; }

    /// <summary>The class of each state, if the bridge has classes.</summary>
    public ushort[] StateClasses { get; }

    /// <summary>By state, stream and Gaussian: indices into <see cref="ScaleQ24"/>.</summary>
    public byte[] Weights { get; }

    public int[] ScaleQ24 { get; }

    public int StateCount => StateCodebooks.Length;

    public string CompensatorObstacle =>
        "a compiled model's means lie behind a network; use a trained model, or leave the option out";

    public static TiedMixtureModel Read(SectionReader file)
    {
        FieldReader fields = file[Tag];
        return new TiedMixtureModel(
            FeatureBridge.Read(fields),
            fields.Int(),
            new Codebooks(fields.Int(), fields.Int(), fields.Int(), fields.Array<short>(), fields.Array<short>()),
            fields.Array<ushort>(),
            fields.Array<ushort>(),
            fields.Array<byte>(),
            fields.Array<int>());
    }

    public void Write(SectionWriter file) => file.Section(Tag, () =>
    {
        Bridge.Write(file);
        file.Ints(FrameStep, Codebooks.StreamCount, Codebooks.Width, Codebooks.RowCount);
        file.Array(Codebooks.BaseCostsQ4);
        file.Array(Codebooks.Shapes);
        file.Array(StateCodebooks);
        file.Array(StateClasses);
        file.Array(Weights);
        file.Array(ScaleQ24);
    });

    public AcousticModelSummary Describe() => new(
        $"{Codebooks.BaseCostsQ4.Length} Gaussians of 8 bits in {Codebooks.Count} codebooks, for {StateCount} states",
        Bits: 8,
        Bridge.FeatureCount,
        2 * Bridge.Context + 1,
        Codebooks.BaseCostsQ4.Length,
        Codebooks.Count);

    /// <summary>The frame that is scored for those from <c>step × FrameStep</c>.</summary>
    public int FrameOf(int step, int frameCount) => Math.Min(step * FrameStep + FrameStep / 2, frameCount - 1);

    public IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) =>
        new TiedMixtureScorer(this, math, secondPassStates ?? []);
}
