using System.Numerics.Tensors;

namespace Earshot.Tools.Neural;

/// <summary>An accumulator of each class's mean embedding.</summary>
internal sealed class MeanEmbeddings(int classCount, int width)
{
    private readonly float[] _sums = new float[classCount * width];

    /// <summary>Each class's total weight.</summary>
    public float[] Counts { get; } = new float[classCount];

    public void Add(int index, ReadOnlySpan<float> embedding, float weight = 1)
    {
        Span<float> sums = _sums.AsSpan(index * width, width);
        TensorPrimitives.MultiplyAdd(embedding[..width], weight, sums, sums);
        Counts[index] += weight;
    }

    /// <summary>One after another. That of a class with nothing in it is zero.</summary>
    public float[] Means() => [.. _sums.Select((sum, i) => sum / Math.Max(Counts[i / width], 1e-6f))];
}
