using Earshot.Compensation;
using Earshot.Confidence;
using Earshot.Features;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Masters;

/// <summary>
/// A master whose models hear whole utterances: densities behind MMSE's front end, and a neural verifier.
/// </summary>
/// <param name="Compensation">How the features were cleaned in training.</param>
/// <param name="Prior">One mixture over the bands of clean speech, padded to <see cref="Frames.BandStride"/>.</param>
/// <param name="ForwardProbabilities">For each state, the probability of moving on after a frame.</param>
/// <param name="AcousticScale">The weight of a frame's log likelihood against the graph's costs.</param>
/// <param name="RescoringWeight">The verifier's weight against the search, where they disagree on a word.</param>
/// <param name="ConfidenceWeights">Turn the confidence features into the log odds that a result is right.</param>
internal abstract record UtteranceMaster(
    CompensationSettings Compensation,
    Mixtures Prior,
    Topology Topology,
    float[] ForwardProbabilities,
    float AcousticScale,
    FloatNetwork Verifier,
    float RescoringWeight,
    float[] ConfidenceWeights) : Master(Topology)
{
    /// <summary>Checks that the parts fit together and hold numbers.</summary>
    public UtteranceMaster Checked()
    {
        Require.That(Prior.Checked() is { StateCount: 1, Dimensions: Frames.BandStride }, "speech prior");
        Require.That(
            ForwardProbabilities.Length == Topology.StateCount && ForwardProbabilities.All(p => p is > 0 and < 1),
            "transitions");
        Require.That(AcousticScale is >= 0.001f and < 1, "acoustic scale");
        Require.That(
            Verifier.OutputCount == Topology.Words.Length + NeuralVerifierModel.FillerCount, "number of classes");
        Require.That(ConfidenceWeights.Length == ConfidenceModel.FeatureCount, "number of confidence weights");
        Mixtures.RequireNumbers(Verifier.Parameters, [RescoringWeight], ConfidenceWeights);
        CheckDensities();
        CheckGrammar();
        return this;
    }

    public abstract void WriteDensities(SectionWriter file);

    protected abstract void CheckDensities();
}
