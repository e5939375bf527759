using Earshot.FixedPoint;

namespace Earshot.Acoustics.Tied;

/// <summary>States that differ only in the weights that they give to the Gaussians of a shared codebook.</summary>
internal sealed class TiedMixtureModel : IAcousticModel
{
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

    /// <summary>The frame that is scored for those from <c>step × FrameStep</c>.</summary>
    public int FrameOf(int step, int frameCount) => Math.Min(step * FrameStep + FrameStep / 2, frameCount - 1);

    public IAcousticScorer CreateScorer(LogMath math, int[]? laterStates = null) =>
        new TiedMixtureScorer(this, math, laterStates ?? []);
}
