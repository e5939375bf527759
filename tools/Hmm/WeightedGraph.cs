using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Tools.Hmm;

/// <summary>
/// A decoding graph with its costs as probabilities, for <see cref="ForwardBackward"/>. Its nodes are the HMM states,
/// and after them the graph states, which emit nothing.
/// </summary>
/// <param name="scale">Turns its costs into log odds.</param>
/// <param name="beam">In log odds. The default drops only the paths that a double could not hold.</param>
internal sealed class WeightedGraph(DecodingGraph graph, double scale = 1, double beam = 690)
{
    public DecodingGraph Graph => graph;

    /// <summary>A path with less than this share of the best one's weight is dropped.</summary>
    public double LeastShare { get; } = Math.Exp(-beam);

    public WeightedState[] HmmStates { get; } =
    [
        .. from arc in graph.Arcs.Index()
           from i in Enumerable.Range(0, arc.Item.HmmStateCount)
           let node = graph.FirstHmmStateOf(arc.Index) + i
           select new WeightedState(
               graph.HmmStates[node].Pdf,
               Source: graph.HmmStates.Length + arc.Item.From,
               Next: i + 1 < arc.Item.HmmStateCount ? node + 1 : graph.HmmStates.Length + arc.Item.To,
               Entry: i == 0 ? WeightOf(arc.Item.CostQ8, scale) : 0,
               WeightOf(graph.HmmStates[node].SelfLoopCostQ8, scale),
               WeightOf(graph.HmmStates[node].ForwardCostQ8, scale)),
    ];

    public int Start => HmmStates.Length;

    public int Final => Start + graph.StateCount - 1;

    public static double WeightOf(int costQ8, double scale) => Math.Exp(-scale * costQ8 / Fixed.OneQ8);
}

/// <summary>An HMM state: the node that its arc leaves, the node after it, and its transitions' weights.</summary>
internal readonly record struct WeightedState(
    int Pdf, int Source, int Next, double Entry, double SelfLoop, double Forward);
