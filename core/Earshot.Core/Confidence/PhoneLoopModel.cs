using Earshot.Graph;
using Earshot.Serialization;

namespace Earshot.Confidence;

/// <summary>A free phone loop: the background model that a compiled model's phrases are measured against.</summary>
internal sealed class PhoneLoopModel : IVerifierModel
{
    public const int FeatureCount = (int)PhoneLoopFeature.Drawl + 1;

    /// <summary>English has about 120. A scorer keeps each one's cost in every frame of an utterance.</summary>
    public const int MaxHmmStates = 2048;

    /// <param name="graph">
    /// Each arc is a phone or the pause, which is first, and leads from the one state to itself.
    /// </param>
    /// <param name="weightsQ8">One for each <see cref="PhoneLoopFeature"/>.</param>
    public PhoneLoopModel(DecodingGraph graph, short[] weightsQ8)
    {
        Require.That(graph.StateCount == 1 && graph.HmmStates.Length <= MaxHmmStates, "phone loop");
        Require.That(weightsQ8.Length == FeatureCount, "number of phone-loop features");
        Graph = graph;
        WeightsQ8 = weightsQ8;
    }

    public DecodingGraph Graph { get; }

    /// <summary>They turn the features into the log odds that the words were said.</summary>
    public short[] WeightsQ8 { get; }

    public int[] States => Array.ConvertAll(Graph.HmmStates, hmmState => (int)hmmState.Pdf);

    public string Tag => "LOOP";

    public int WeightCount => 0;

    public static PhoneLoopModel Read(FieldReader fields, int version) =>
        new(DecodingGraph.Read(fields, version), fields.Array<short>());

    public void Write(SectionWriter file)
    {
        Graph.Write(file);
        file.Array(WeightsQ8);
    }

    public bool Suits(int wordCount, int stateCount) => Graph.Suits(stateCount);

    public IUtteranceVerifier CreateVerifier(Model model) =>
        new PhoneLoopVerifier(
            this, model.FrontEnd.Math, model.Search.AcousticScaleQ15, model.Acoustics.SubsamplingFactor);
}
