using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Acoustics;

/// <summary>
/// From our cepstra to the features that an imported model was trained on. One map makes the textbook differences.
/// A network, if there is one, corrects them for the noise that compensation has left, and adds a cost for each class
/// of states.
/// </summary>
internal sealed class FeatureBridge
{
    public const int MaxLayers = 8;
    public const int MaxOutputs = 1024;

    /// <summary>
    /// A frame counts towards the mean from this far under the utterance's highest first cepstrum: 17 dB in each band.
    /// </summary>
    private const int SpeechDepthQ5 = 20 << Cepstra.FractionBits;

    /// <summary>It counts fully from this much higher.</summary>
    private const int FullWeightQ5 = 8 << Cepstra.FractionBits;

    /// <summary>
    /// The usual mean counts as this many frames. With fewer, a short word loses its own vowel with its mean; with
    /// more, the microphone's colour stays in.
    /// </summary>
    private const int UsualFrames = 60;

    /// <param name="usualMeanQ5">The mean cepstra of speech.</param>
    /// <param name="plain">From a frame between its neighbours to the features.</param>
    /// <param name="network">
    /// From a frame between its neighbours, through rectified layers, to a correction for each feature and then the
    /// classes' costs in Q8.
    /// </param>
    public FeatureBridge(short[] usualMeanQ5, AffineMap plain, AffineMap[] network)
    {
        Require.Table(usualMeanQ5, Frames.CepstrumCount, -AffineMap.InputLimit, AffineMap.InputLimit, "mean cepstra");
        Require.Within(network.Length, 0, MaxLayers, "number of layers");
        for (int layer = 0; layer < network.Length; layer++)
        {
            Require.That(layer == 0 || network[layer].InputCount == network[layer - 1].OutputCount, "layer size");
            WorkspaceLength += network[layer].OutputCount;
        }

        UsualMeanQ5 = usualMeanQ5;
        Plain = plain;
        Network = network;
        OutputCount = network is [.., AffineMap last] ? last.OutputCount : FeatureCount;
        Require.Within(OutputCount, FeatureCount, MaxOutputs, "layer size");
        Context = Math.Max(ContextOf(plain), network is [AffineMap first, ..] ? ContextOf(first) : 0);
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

    /// <summary>
    /// Takes the mean of the speech off the cepstra. Pauses are left out of it, whatever their length.
    /// </summary>
    public void Centre(Cepstra cepstra, Cepstra centred)
    {
        int peakQ5 = short.MinValue;
        for (int frame = 0; frame < cepstra.FrameCount; frame++)
        {
            peakQ5 = Math.Max(peakQ5, cepstra[frame][0]);
        }

        Span<long> sumsQ5 = stackalloc long[Frames.CepstrumCount];
        long totalWeight = UsualFrames * FullWeightQ5;
        for (int frame = 0; frame < cepstra.FrameCount; frame++)
        {
            ReadOnlySpan<short> valuesQ5 = cepstra[frame];
            int weight = Math.Clamp(valuesQ5[0] - peakQ5 + SpeechDepthQ5, 0, FullWeightQ5);
            totalWeight += weight;
            for (int i = 0; i < valuesQ5.Length; i++)
            {
                sumsQ5[i] += weight * (valuesQ5[i] - UsualMeanQ5[i]);
            }
        }

        for (int i = 0; i < Frames.CepstrumCount; i++)
        {
            int meanQ5 = UsualMeanQ5[i] + (int)(sumsQ5[i] / totalWeight);
            for (int frame = 0; frame < cepstra.FrameCount; frame++)
            {
                centred[frame][i] =
                    (short)Fixed.Clamp(cepstra[frame][i] - meanQ5, -AffineMap.InputLimit, AffineMap.InputLimit);
            }
        }

        centred.Complete(cepstra.FrameCount);
    }

    /// <summary>The outputs for one frame of what <see cref="Centre"/> wrote.</summary>
    public void Apply(Cepstra centred, int frame, Span<short> workspace, Span<short> outputs)
    {
        Plain.Apply(centred.Stack(frame, ContextOf(Plain)), outputs);
        if (Network.Length == 0)
        {
            return;
        }

        ReadOnlySpan<short> input = centred.Stack(frame, ContextOf(Network[0]));
        foreach (AffineMap layer in Network.AsSpan(..^1))
        {
            layer.ApplyRectified(input, workspace);
            input = workspace[..layer.OutputCount];
            workspace = workspace[layer.OutputCount..];
        }

        Network[^1].Apply(input, workspace);
        workspace[FeatureCount..OutputCount].CopyTo(outputs[FeatureCount..]);
        for (int i = 0; i < FeatureCount; i++)
        {
            outputs[i] = short.CreateSaturating(outputs[i] + workspace[i]);
        }
    }

    private static int ContextOf(AffineMap map)
    {
        int context = map.InputCount / Frames.CepstrumCount / 2;
        Require.That(context <= Cepstra.MaxContext && map.InputCount == Cepstra.StackLength(context), "context");
        return context;
    }
}
