using Earshot.Confidence;
using Earshot.Tools.Hmm;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Masters;

/// <summary>The master of words on a network's encoder: each state is a prototype in its space of embeddings.</summary>
/// <param name="States">From an embedding to the score of each of the topology's states.</param>
/// <param name="Others">The mean embeddings of sounds in the user's other speech, one after another.</param>
internal sealed record PrototypeMaster(
    FrontEnd FrontEnd,
    FloatEncoder Encoder,
    EmbeddingSpace Space,
    Topology Topology,
    FloatLinear States,
    float[] Others,
    LoopWeights Weights) : Master(Topology)
{
    public override string Size => $"{Topology.StateCount} states";

    /// <summary>
    /// The <see cref="States"/>, and then the fillers: the language's own sounds, and the other speech's.
    /// </summary>
    public FloatLinear Output =>
        States.Append(Space.Prototypes([.. Space.Sounds.AsSpan(Encoder.Width), .. Others]));

    /// <summary>Checks that the parts fit together and hold numbers.</summary>
    public PrototypeMaster Checked()
    {
        Require.That(FrontEnd.IsCausal, "front end");
        Require.That(Space.Width == Encoder.Width && States.InputCount == Encoder.Width, "width of the network");
        Require.That(States.OutputCount == Topology.StateCount, "number of states");
        Require.That(Others.Length % Encoder.Width == 0 && EmbeddingSpace.AreMeans(Others), "other speech");
        int fillerCount = (Space.Sounds.Length + Others.Length) / Encoder.Width;
        Require.That(
            fillerCount <= PhoneLoopModel.MaxHmmStates && Topology.StateCount + fillerCount <= ushort.MaxValue,
            "number of states");
        CheckGrammar();
        return this;
    }
}
