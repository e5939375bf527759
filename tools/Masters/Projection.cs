using System.Numerics.Tensors;
using Earshot.Features;
using Earshot.Tools.Gmm;

namespace Earshot.Tools.Masters;

/// <summary>
/// The feature transform: a linear map of spliced cepstra, which LDA starts and MMI refines. It does the work of
/// deltas, with weights that are learned.
/// </summary>
internal sealed class Projection
{
    public Projection(int context, float[] centre, float[] weights)
    {
        Require.Within(context, 0, Cepstra.MaxContext, "context");
        Require.That(centre.Length == Frames.CepstrumCount, "projection size");
        Require.That(weights.Length % Cepstra.StackLength(context) == 0, "projection size");
        Context = context;
        Centre = centre;
        Weights = weights;
    }

    public int Context { get; }

    /// <summary>The mean of each cepstrum in training, which is taken off first.</summary>
    public float[] Centre { get; }

    /// <summary>One row for each feature, over the inputs in the order of <see cref="Cepstra.Stack"/>.</summary>
    public float[] Weights { get; }

    public int InputCount => Cepstra.StackLength(Context);

    public int OutputCount => Weights.Length / InputCount;

    /// <summary>Leaves the centred cepstra, with their context, in <paramref name="inputs"/>.</summary>
    public void Apply(Cepstra cepstra, FeatureMatrix inputs, FeatureMatrix features)
    {
        inputs.Reset(Frames.CepstrumCount, cepstra.FrameCount + 2 * Context);
        for (int frame = 0; frame < inputs.FrameCount; frame++)
        {
            ReadOnlySpan<short> valuesQ5 = cepstra[frame - Context];
            for (int i = 0; i < Frames.CepstrumCount; i++)
            {
                inputs[i, frame] = (float)valuesQ5[i] / (1 << Cepstra.FractionBits) - Centre[i];
            }
        }

        features.Reset(OutputCount, cepstra.FrameCount);
        for (int input = 0; input < InputCount; input++)
        {
            ReadOnlySpan<float> values = Input(inputs, input);
            for (int row = 0; row < features.RowCount; row++)
            {
                TensorPrimitives.MultiplyAddEstimate(
                    values, Weights[row * InputCount + input], features[row], features[row]);
            }
        }
    }

    /// <summary>One input's values over time, from what <see cref="Apply"/> left.</summary>
    public ReadOnlySpan<float> Input(FeatureMatrix inputs, int input) =>
        inputs[input % Frames.CepstrumCount].Slice(input / Frames.CepstrumCount, inputs.FrameCount - 2 * Context);
}
