using Earshot.Compensation;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Masters;

/// <summary>The master of a GMM-HMM behind a learned projection, from which models of any precision are made.</summary>
/// <param name="Projection">From cepstra to features.</param>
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
    float[] ConfidenceWeights)
    : UtteranceMaster(
        Compensation, Prior, Topology, ForwardProbabilities, AcousticScale, Verifier, RescoringWeight,
        ConfidenceWeights)
{
    public override string Size => $"{Mixtures.LogWeights.Length} Gaussians";

    public static (Projection, Mixtures) ReadDensities(FieldReader fields) =>
        (new Projection(fields.Int(), fields.Array<float>(), fields.Array<float>()), Mixtures.Read(fields));

    public override void WriteDensities(SectionWriter file)
    {
        file.Int(Projection.Context);
        file.Array(Projection.Centre);
        file.Array(Projection.Weights);
        Mixtures.Write(file);
    }

    protected override void CheckDensities()
    {
        Require.That(Mixtures.Checked().StateCount == Topology.StateCount, "number of states");
        Require.That(Mixtures.Dimensions == Projection.OutputCount, "projection size");
        Mixtures.RequireNumbers(Projection.Centre, Projection.Weights);
    }
}
