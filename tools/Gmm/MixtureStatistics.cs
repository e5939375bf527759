using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Earshot.Tools.Gmm;

/// <summary>
/// The sufficient statistics of GMMs: for each Gaussian, the weighted sums of 1, z and z², where z = (x − μ) / σ.
/// Re-estimation reads them as moments, and gradient ascent as derivatives.
/// </summary>
internal sealed class MixtureStatistics(Mixtures mixtures)
{
    /// <summary>A Gaussian with less of a frame than this is passed over.</summary>
    private const float NegligibleShare = 0.002f;

    public Mixtures Mixtures => mixtures;

    public float[] Counts { get; private init; } = new float[mixtures.LogWeights.Length];

    public float[] Sums { get; private init; } = new float[mixtures.Means.Length];

    public float[] Squares { get; private init; } = new float[mixtures.Means.Length];

    /// <summary>Shares a frame among a state's Gaussians.</summary>
    /// <param name="weight">How much the frame counts; it may be negative.</param>
    /// <param name="gradient">
    /// If not empty, gains the log likelihood's derivative by the features, times <paramref name="gradientWeight"/>.
    /// </param>
    public void Add(
        int state, ReadOnlySpan<float> frame, float weight, Span<float> gradient = default, float gradientWeight = 0)
    {
        (int first, int count) = mixtures.ComponentsOf(state);
        Span<float> shares = stackalloc float[count];
        ReadOnlySpan<Lanes> x = MemoryMarshal.Cast<float, Lanes>(frame);
        Span<Lanes> gradients = MemoryMarshal.Cast<float, Lanes>(gradient);
        Share(first, x, shares);
        for (int i = 0; i < count; i++)
        {
            if (shares[i] < NegligibleShare)
            {
                continue;
            }

            int component = first + i;
            Span<Lanes> means = Of(mixtures.Means, component), precisions = Of(mixtures.Precisions, component);
            Span<Lanes> sums = Of(Sums, component), squares = Of(Squares, component);
            Counts[component] += weight * shares[i];
            for (int j = 0; j < x.Length; j++)
            {
                Lanes z = (x[j] - means[j]) * precisions[j];
                sums[j] += z * (weight * shares[i]);
                squares[j] += z * z * (weight * shares[i]);
                if (!gradients.IsEmpty)
                {
                    gradients[j] -= z * precisions[j] * (gradientWeight * shares[i]);
                }
            }
        }
    }

    /// <summary>Adds up the shards' statistics, and clears them.</summary>
    public static MixtureStatistics Drain(MixtureStatistics[] shards) => new(shards[0].Mixtures)
    {
        Counts = Shards.Drain(shards.Select(shard => shard.Counts)),
        Sums = Shards.Drain(shards.Select(shard => shard.Sums)),
        Squares = Shards.Drain(shards.Select(shard => shard.Squares)),
    };

    private void Share(int first, ReadOnlySpan<Lanes> x, Span<float> shares)
    {
        float highest = float.MinValue;
        for (int i = 0; i < shares.Length; i++)
        {
            Span<Lanes> means = Of(mixtures.Means, first + i), precisions = Of(mixtures.Precisions, first + i);
            Lanes sum = Lanes.Zero;
            for (int j = 0; j < x.Length; j++)
            {
                Lanes z = (x[j] - means[j]) * precisions[j];
                sum += z * z;
            }

            shares[i] = mixtures.LogPeaks[first + i] - Vector256.Sum(sum) / 2;
            highest = float.MaxNative(highest, shares[i]);
        }

        TensorPrimitives.Subtract(shares, highest, shares);
        TensorPrimitives.Max(shares, -30f, shares);
        TensorPrimitives.Exp(shares, shares);
        TensorPrimitives.Divide(shares, TensorPrimitives.Sum<float>(shares), shares);
    }

    private Span<Lanes> Of(float[] values, int component) =>
        MemoryMarshal.Cast<float, Lanes>(values.AsSpan(component * mixtures.Dimensions, mixtures.Dimensions));
}
