using Earshot.Features;
using Earshot.Tools.Gmm;
using Earshot.Tools.Nnet;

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

    /// <summary>Leaves the centred and spliced cepstra in <paramref name="inputs"/>.</summary>
    public void Apply(Cepstra cepstra, FeatureMatrix inputs, FeatureMatrix features)
    {
        inputs.Reset(InputCount, cepstra.FrameCount);
        float[] values = new float[cepstra.FrameCount + 2 * Context];
        for (int i = 0; i < Frames.CepstrumCount; i++)
        {
            for (int frame = 0; frame < values.Length; frame++)
            {
                values[frame] = (float)cepstra[frame - Context][i] / (1 << Cepstra.FractionBits) - Centre[i];
            }

            for (int shift = 0; shift <= 2 * Context; shift++)
            {
                values.AsSpan(shift, cepstra.FrameCount).CopyTo(inputs[shift * Frames.CepstrumCount + i]);
            }
        }

        features.Reset(OutputCount, cepstra.FrameCount);
        var rows = new Strided(Weights, InputCount, 1);
        MatrixProduct.Add(rows, OutputCount, inputs.Values, inputs.Stride, features.Values, features.Stride);
    }
}
