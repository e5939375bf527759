using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Tied;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>
/// The Gaussians of a trained or a compiled model in one form, so that each method is written once. Each Gaussian
/// covers one stream of the features, and all values are in the features' integer units.
/// </summary>
internal abstract class GaussianSet(int streamCount, int width, float[] means, float[] precisions)
{
    public int StreamCount => streamCount;

    /// <summary>The features in a stream.</summary>
    public int Width => width;

    public int FeatureCount => streamCount * width;

    public int Count => means.Length / width;

    /// <summary>By Gaussian and feature. A method may move them, and then <see cref="Store"/> them.</summary>
    public float[] Means => means;

    /// <summary>1 / σ, laid out like the means.</summary>
    public float[] Precisions => precisions;

    /// <summary>A copy of the model's acoustics, with the means as they were last stored.</summary>
    public abstract IAcousticModel Acoustics { get; }

    public static GaussianSet Of(Model model) => model.Acoustics is TiedMixtureModel tied
        ? new TiedGaussians(tied, model.FrontEnd.Math)
        : new TrainedGaussians((GmmModel)model.Acoustics, model.FrontEnd);

    public abstract int StreamOf(int gaussian);

    /// <summary>Rounds the means into the <see cref="Acoustics"/>.</summary>
    public abstract void Store();

    /// <summary>Acoustics that score <c>matrix × features + offsets</c>, in the same time.</summary>
    public abstract IAcousticModel Transform(Matrix<double> matrix, Vector<double> offsets);

    public abstract IProbe CreateProbe();

    /// <summary>For each feature, the deviation that goes with its Gaussians' mean precision.</summary>
    public float[] UsualDeviations() =>
    [
        .. from stream in Enumerable.Range(0, streamCount)
           let own = Enumerable.Range(0, Count).Where(gaussian => StreamOf(gaussian) == stream).ToArray()
           from i in Enumerable.Range(0, width)
           select 1 / Math.Max(own.Average(gaussian => precisions[gaussian * width + i]), 1f / short.MaxValue),
    ];

    /// <summary>The criterion's slope by each feature of a frame.</summary>
    /// <param name="features">The frame.</param>
    /// <param name="claims">Its Gaussians.</param>
    /// <param name="meanSlopes">If given, gains the slope by each mean, for a move of one deviation.</param>
    public float[] FeatureSlopes(float[] features, List<Claim> claims, Span<float> meanSlopes = default)
    {
        float[] slopes = new float[features.Length];
        foreach ((int gaussian, _, float pull) in claims)
        {
            for (int i = StreamOf(gaussian) * width, end = i + width, at = gaussian * width; i < end; i++, at++)
            {
                float slope = pull * (features[i] - means[at]) * precisions[at];
                slopes[i] -= slope * precisions[at];
                if (!meanSlopes.IsEmpty)
                {
                    meanSlopes[at] += slope;
                }
            }
        }

        return slopes;
    }
}
