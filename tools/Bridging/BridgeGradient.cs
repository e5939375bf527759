using System.Numerics.Tensors;
using Earshot.Acoustics.Tied;
using Earshot.Tools.Compiling;
using Earshot.Tools.Nnet;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Bridging;

/// <summary>
/// Back-propagation through a <see cref="BridgeNetwork"/>, for a block of frames. It is for one thread.
/// </summary>
internal sealed class BridgeGradient(BridgeNetwork network, MixtureImport import, StateLoss loss)
{
    /// <summary>
    /// The L2 penalty on each correction. It keeps the features where the phone model knows them, which is
    /// what serves for words and voices that the training clips lack.
    /// </summary>
    private const float CorrectionPenalty = 0.01f;

    /// <summary>The same for each bonus.</summary>
    private const float BonusPenalty = 0.0005f;

    private readonly FeatureBridge _plain = PlainBridge.Create(import);
    private readonly Backpropagation _passes = new(network.Network);

    public FloatNetwork Sums { get; } = new(network.Network.Shapes);

    /// <summary>Returns the mean log posterior of the frames' states, and adds the gradient to the sums.</summary>
    public double Accumulate(ReadOnlySpan<LabelledFrame> frames, Random random)
    {
        loss.DrawRivals(random);
        Span<short> input = stackalloc short[Sums.Shapes[0].InputCount];
        for (int row = 0; row < BridgeNetwork.BlockFrames; row++)
        {
            frames[row].Centred.Describe(frames[row].Frame, input);
            TensorPrimitives.ConvertChecked<short, float>(input, _passes.Input[(row * input.Length)..]);
        }

        TensorPrimitives.Divide(_passes.Input, BridgeNetwork.InputUnitQ5, _passes.Input);
        ReadOnlySpan<float> outputs = _passes.Forward();
        double total = 0;
        for (int row = 0, width = Sums.OutputCount; row < BridgeNetwork.BlockFrames; row++)
        {
            Range own = (row * width)..((row + 1) * width);
            total += Differentiate(frames[row], outputs[own], _passes.OutputGradient[own]);
        }

        _passes.Accumulate(Sums);
        return total / BridgeNetwork.BlockFrames;
    }

    private float Differentiate(LabelledFrame frame, ReadOnlySpan<float> outputs, Span<float> gradient)
    {
        Span<short> features = stackalloc short[PhoneModel.FeatureCount];
        _plain.Apply(frame.Centred, [frame.Frame], [], features);
        for (int i = 0; i < features.Length; i++)
        {
            features[i] = short.CreateSaturating(features[i] + outputs[i] * network.FeatureUnits[i]);
        }

        float logPosterior = loss.Differentiate(features, outputs[features.Length..], frame.State, gradient);
        (Range corrections, Range bonuses) = (..features.Length, features.Length..);
        TensorPrimitives.Multiply(gradient[corrections], network.FeatureUnits, gradient);
        TensorPrimitives.MultiplyAddEstimate(outputs[corrections], -CorrectionPenalty, gradient[corrections], gradient);
        TensorPrimitives.MultiplyAddEstimate(outputs[bonuses], -BonusPenalty, gradient[bonuses], gradient[bonuses]);
        return logPosterior;
    }
}
