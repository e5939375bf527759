using System.Numerics.Tensors;
using Earshot.Confidence;
using Earshot.Serialization;

namespace Earshot.Tools.Neural;

/// <summary>
/// The statistics of a network's embeddings that a prototypical classifier needs. A state's score is the cosine between
/// an embedding and the state's mean one, both centred and whitened. That is linear in the embedding, whose length the
/// layer normalisation has fixed.
/// </summary>
internal sealed class EmbeddingSpace
{
    /// <summary>The rest of a verifier's loop is left for a user's other speech.</summary>
    public const int MaxSounds = PhoneLoopModel.MaxHmmStates / 2;

    /// <summary>
    /// The log odds of a cosine of 1. The fixed confidence weights and the cost of a word rest on it.
    /// </summary>
    private const float Scale = 10;

    /// <summary>No value of a normalised embedding is larger.</summary>
    private const float LargestMean = 16;

    /// <param name="metric">The inner product of two centred embeddings, which gives a usual one the length 1.</param>
    /// <param name="sounds">The mean embeddings of silence and of the language's pdfs, one after another.</param>
    public EmbeddingSpace(float[] centre, FloatLinear metric, float[] sounds)
    {
        Require.That(metric.InputCount == centre.Length && metric.OutputCount == centre.Length, "metric");
        Require.That(sounds.Length % centre.Length == 0 && AreMeans(centre) && AreMeans(sounds), "mean embeddings");
        Require.Within(sounds.Length / centre.Length, 2, MaxSounds, "number of mean embeddings");
        (Centre, Metric, Sounds) = (centre, metric, sounds);
    }

    public float[] Centre { get; }

    public FloatLinear Metric { get; }

    public float[] Sounds { get; }

    public int Width => Centre.Length;

    public ReadOnlySpan<float> Silence => Sounds.AsSpan(0, Width);

    public static bool AreMeans(float[] values) => values.All(value => Math.Abs(value) <= LargestMean);

    public static EmbeddingSpace Read(FieldReader fields) =>
        new(fields.Array<float>(), FloatLinear.Read(fields), fields.Array<float>());

    public void Write(SectionWriter file)
    {
        file.Array(Centre);
        Metric.Write(file);
        file.Array(Sounds);
    }

    /// <summary>From mean embeddings, one after another, to the layer that scores against each.</summary>
    public FloatLinear Prototypes(ReadOnlySpan<float> means)
    {
        float[] centred = new float[means.Length], biases = new float[means.Length / Width];
        for (int at = 0; at < means.Length; at += Width)
        {
            TensorPrimitives.Subtract(means.Slice(at, Width), Centre, centred.AsSpan(at));
        }

        float[] weights = Metric.Forward(centred);
        for (int i = 0; i < biases.Length; i++)
        {
            Span<float> row = weights.AsSpan(i * Width, Width);
            float squaredLength = TensorPrimitives.Dot<float>(row, centred.AsSpan(i * Width, Width));
            TensorPrimitives.Multiply(row, Scale / MathF.Sqrt(Math.Max(squaredLength, 1e-4f)), row);
            biases[i] = -TensorPrimitives.Dot<float>(row, Centre);
        }

        // Only a damaged metric comes near the limit.
        TensorPrimitives.Clamp(weights, -FloatLinear.LargestValue, FloatLinear.LargestValue, weights);
        TensorPrimitives.Clamp(biases, -FloatLinear.LargestValue, FloatLinear.LargestValue, biases);
        return new FloatLinear(weights, biases);
    }
}
