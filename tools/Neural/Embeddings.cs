using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Nnet;

namespace Earshot.Tools.Neural;

/// <summary>The device's own embeddings of an utterance, for learning what comes after them.</summary>
internal static class Embeddings
{
    /// <summary>Step by step, each with unit variance.</summary>
    public static float[] Of(FeatureFrames features, Encoder encoder, LogMath math)
    {
        short[] own = new short[NetworkInput.StepsIn(features.FramesReady) * encoder.Width];
        new EncoderStream(encoder, math).Embed(features, firstStep: 0, own);
        float[] embeddings = new float[own.Length];
        TensorPrimitives.ConvertChecked<short, float>(own, embeddings);
        TensorPrimitives.Divide(embeddings, 1 << LayerNorm.OutputBits, embeddings);
        return embeddings;
    }
}
