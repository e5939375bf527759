using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Tied;
using Earshot.ModelFiles;
using Earshot.Serialization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Acoustics;

/// <summary>The settings of adaptation that differ between kinds of acoustic model.</summary>
/// <param name="LikelihoodWeight">Beside MMI, in the criterion.</param>
/// <param name="MeanRate">The learning rate of MAP, in deviations.</param>
/// <param name="MeanPrecision">That of its prior.</param>
/// <param name="MeanEffort">Its time, against another method's.</param>
internal sealed record AdaptationTuning(float LikelihoodWeight, float MeanRate, float MeanPrecision, double MeanEffort);

/// <summary>
/// An acoustic model's Gaussians in one form for all kinds, so that each method is written once. Each Gaussian covers
/// one stream of the features, and all values are in the features' integer units.
/// </summary>
internal abstract class AdaptableGaussians(int streamCount, int width, float[] means, float[] precisions)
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

    public abstract AdaptationTuning Tuning { get; }

    /// <summary>Each kind reads a copy of its own, which it may change, from the model's sections.</summary>
    public static AdaptableGaussians Of(Model model) =>
        SectionReader.Read<AdaptableGaussians>(new MemoryStream(ModelFile.Write(model)), FileKind.Model, file =>
            file.Has(TiedMixtureModel.Tag) ? new AdaptableTiedMixtures(TiedMixtureModel.Read(file), model.FrontEnd.Math)
            : new AdaptableGmm(GmmModel.Read(file), model.FrontEnd));

    public abstract int StreamOf(int gaussian);

    /// <summary>Rounds the means into the <see cref="Acoustics"/>.</summary>
    public abstract void Store();

    /// <summary>Acoustics that score <c>matrix × features + offsets</c>, in the same time.</summary>
    public abstract IAcousticModel Transform(Matrix<double> matrix, Vector<double> offsets);

    public abstract IDifferentiableScorer CreateScorer();

    /// <summary>For each feature, the deviation that goes with its Gaussians' mean precision.</summary>
    public float[] UsualDeviations() =>
    [
        .. from stream in Enumerable.Range(0, streamCount)
           let own = Enumerable.Range(0, Count).Where(gaussian => StreamOf(gaussian) == stream).ToArray()
           from i in Enumerable.Range(0, width)
           select 1 / Math.Max(own.Average(gaussian => precisions[gaussian * width + i]), 1f / short.MaxValue),
    ];

    /// <summary>The criterion's gradient by each feature of a frame.</summary>
    /// <param name="meanGradient">If given, gains the gradient by each mean, for a move of one deviation.</param>
    public float[] FeatureGradient(float[] features, List<Occupancy> gaussians, Span<float> meanGradient = default)
    {
        float[] gradient = new float[features.Length];
        foreach ((int gaussian, _, float weight) in gaussians)
        {
            for (int i = StreamOf(gaussian) * width, end = i + width, at = gaussian * width; i < end; i++, at++)
            {
                float byMean = weight * (features[i] - means[at]) * precisions[at];
                gradient[i] -= byMean * precisions[at];
                if (!meanGradient.IsEmpty)
                {
                    meanGradient[at] += byMean;
                }
            }
        }

        return gradient;
    }
}
