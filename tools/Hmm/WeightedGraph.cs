using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Tools.Hmm;

/// <summary>
/// A decoding graph with its costs as probabilities, for <see cref="ForwardBackward"/>. Its nodes are the HMM states;
/// then one for the later frames of each that has an entry pdf; and last the graph states, which emit nothing.
/// </summary>
internal sealed class WeightedGraph
{
    /// <param name="scale">Turns its costs into log odds.</param>
    /// <param name="beam">In log odds. The default drops only the paths that a double could not hold.</param>
    public WeightedGraph(DecodingGraph graph, double scale = 1, double beam = 690)
    {
        (Graph, LeastShare) = (graph, Math.Exp(-beam));
        HmmStates = new WeightedState[graph.HmmStates.Sum(state => state.EntryPdf == state.Pdf ? 1 : 2)];
        (int node, int spare) = (0, graph.HmmStates.Length);
        foreach (Arc arc in graph.Arcs)
        {
            for (int i = 0; i < arc.HmmStateCount; i++, node++)
            {
                HmmState state = graph.HmmStates[node];
                WeightedState own = HmmStates[node] = new WeightedState(
                    state.EntryPdf,
                    Source: Start + arc.From,
                    Stay: state.EntryPdf == state.Pdf ? node : spare++,
                    Next: i + 1 < arc.HmmStateCount ? node + 1 : Start + arc.To,
                    Entry: i == 0 ? WeightOf(arc.CostQ8, scale) : 0,
                    WeightOf(state.SelfLoopCostQ8, scale),
                    WeightOf(state.ForwardCostQ8, scale));
                HmmStates[own.Stay] = own.Stay == node ? own : own with { Pdf = state.Pdf, Entry = 0 };
            }
        }
    }

    public DecodingGraph Graph { get; }

    /// <summary>A path with less than this share of the best one's weight is dropped.</summary>
    public double LeastShare { get; }

    public WeightedState[] HmmStates { get; }

    public int Start => HmmStates.Length;

    public int Final => Start + Graph.StateCount - 1;

    public static double WeightOf(int costQ8, double scale) => Math.Exp(-scale * costQ8 / Fixed.OneQ8);
}

/// <summary>
/// An emitting node: the one that its arc leaves, the two that may follow, and its transitions' weights.
/// </summary>
internal readonly record struct WeightedState(
    int Pdf, int Source, int Stay, int Next, double Entry, double SelfLoop, double Forward);
