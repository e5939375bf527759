using Earshot.Search;

namespace Earshot.Rejection;

/// <summary>
/// Any sounds of the language in any order: the rival that a compiled model's phrases are measured against.
/// </summary>
internal sealed class PhoneLoop : ICriticModel
{
    public const int SignCount = (int)Sign.Drawl + 1;

    /// <summary>English has about 120. A scorer keeps each one's cost in every frame of an utterance.</summary>
    public const int MaxNodes = 2048;

    /// <param name="graph">
    /// Each edge is a phone or the pause, from the one junction to itself. The pause is first.
    /// </param>
    /// <param name="weightsQ8">One for each <see cref="Sign"/>.</param>
    public PhoneLoop(WordGraph graph, short[] weightsQ8)
    {
        Require.That(graph.JunctionCount == 1 && graph.Nodes.Length <= MaxNodes, "phone loop");
        Require.That(weightsQ8.Length == SignCount, "number of signs");
        Graph = graph;
        WeightsQ8 = weightsQ8;
    }

    public WordGraph Graph { get; }

    /// <summary>They turn the signs into the log odds that the words were said.</summary>
    public short[] WeightsQ8 { get; }

    public int[] States => Array.ConvertAll(Graph.Nodes, node => (int)node.State);

    public bool Suits(int wordCount, int stateCount) => Array.TrueForAll(Graph.Nodes, node => node.State < stateCount);

    public ICritic CreateCritic(Model model) =>
        new LoopCritic(this, model.Features.Math, model.Search.AcousticScaleQ15);
}
