using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Confidence;
using Earshot.Features;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Masters;

/// <summary>The master of a GMM-HMM, from which models of any precision are made.</summary>
/// <param name="Compensation">How the features were cleaned in training.</param>
/// <param name="Prior">One mixture over the bands of clean speech, padded to <see cref="Frames.BandStride"/>.</param>
/// <param name="Projection">From cepstra to features.</param>
/// <param name="ForwardProbabilities">For each state, the probability of moving on after a frame.</param>
/// <param name="AcousticScale">The weight of a frame's log likelihood against the graph's costs.</param>
/// <param name="RescoringWeight">Its weight against the search, where they disagree on a word.</param>
/// <param name="ConfidenceWeights">Turn the confidence features into the log odds that a result is right.</param>
internal sealed record GmmMaster(
    CompensationSettings Compensation,
    Mixtures Prior,
    Topology Topology,
    Projection Projection,
    Mixtures Mixtures,
    float[] ForwardProbabilities,
    float AcousticScale,
    FloatNetwork Verifier,
    float RescoringWeight,
    float[] ConfidenceWeights) : Master(Topology)
{
    /// <summary>Far beyond any trained value, and small enough that no product of a few overflows.</summary>
    private const float LargestValue = 1e4f;

    private const float LargestLogPrecision = 10;

    public override string Size => $"{Mixtures.LogWeights.Length} Gaussians";

    /// <summary>Checks that the parts fit together and hold numbers.</summary>
    public GmmMaster Checked()
    {
        Require.That(Prior is { StateCount: 1, Dimensions: Frames.BandStride }, "speech prior");
        Require.That(Mixtures.StateCount == Topology.StateCount, "number of states");
        Require.That(Mixtures.Dimensions == Projection.OutputCount, "projection size");
        Require.Within(Mixtures.Dimensions, 1, GmmSet.MaxDimensions, "number of features");
        Require.That(
            ForwardProbabilities.Length == Topology.StateCount && ForwardProbabilities.All(p => p is > 0 and < 1),
            "transitions");
        Require.That(AcousticScale is >= 0.001f and < 1, "acoustic scale");
        Require.That(
            Verifier.OutputCount == Topology.Words.Length + NeuralVerifierModel.FillerCount, "number of classes");
        Require.That(ConfidenceWeights.Length == ConfidenceModel.FeatureCount, "number of confidence weights");
        float[][] tables =
        [
            Prior.LogWeights, Prior.Means, Mixtures.LogWeights, Mixtures.Means, Projection.Centre, Projection.Weights,
            Verifier.Parameters, [RescoringWeight], ConfidenceWeights,
        ];
        Require.That(tables.All(table => table.All(value => Math.Abs(value) <= LargestValue)), "number");
        Require.That(
            Prior.LogPrecisions.Concat(Mixtures.LogPrecisions).All(v => Math.Abs(v) <= LargestLogPrecision),
            "precisions");
        CheckGrammar();
        Require.That(Mixtures.LogWeights.Length <= GmmSet.MaxGaussians, "number of Gaussians");
        return this;
    }
}
