using System.Numerics.Tensors;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Training;

/// <summary>
/// The forward-backward algorithm over a word graph, in probabilities that are rescaled at every frame.
/// </summary>
internal sealed class Trellis
{
    /// <summary>
    /// No state is less likely than this, in nats, below a frame's best, so a forced path cannot underflow.
    /// </summary>
    private const float LowestLogEmission = -25;

    private double[] _forward = [];

    /// <summary>The chance of each state, in rows, at each frame.</summary>
    public FeatureMatrix Posteriors { get; } = new();

    /// <summary>Turns the given states' log likelihoods into weights of at most 1. Other states get zero.</summary>
    public static void ToEmissions(FeatureMatrix logLikelihoods, int[] states, float scale, FeatureMatrix emissions)
    {
        emissions.Reset(logLikelihoods.RowCount, logLikelihoods.FrameCount);
        float[] highest = logLikelihoods[states[0]].ToArray();
        foreach (int state in states)
        {
            TensorPrimitives.Max(highest, logLikelihoods[state], highest);
        }

        foreach (int state in states)
        {
            Span<float> row = emissions[state];
            TensorPrimitives.Subtract(logLikelihoods[state], highest, row);
            TensorPrimitives.Multiply(row, scale, row);
            TensorPrimitives.Max(row, LowestLogEmission, row);
            TensorPrimitives.Exp(row, row);
        }
    }

    /// <summary>
    /// Fills <see cref="Posteriors"/>, and returns the log of the total weight of all paths, which is minus
    /// infinity if there is none.
    /// </summary>
    /// <param name="graph">Paths end at its last junction.</param>
    /// <param name="emissions">The weight of each state in each frame.</param>
    /// <param name="allowSilence">They may also never leave the first.</param>
    public double Run(DecodingGraph graph, FeatureMatrix emissions, bool allowSilence)
    {
        var weights = new Weights(graph);
        double[] endings = new double[graph.StateCount];
        endings[0] = allowSilence ? 1 : 0;
        endings[^1] = 1;
        Posteriors.Reset(emissions.RowCount, emissions.FrameCount);
        double logTotal = Forward(graph, weights, emissions, endings);
        return double.IsFinite(logTotal) && Backward(graph, weights, emissions, endings)
            ? logTotal
            : double.NegativeInfinity;
    }

    private double Forward(DecodingGraph graph, Weights weights, FeatureMatrix emissions, double[] endings)
    {
        int nodeCount = graph.HmmStates.Length;
        if (_forward.Length < (emissions.FrameCount + 1) * nodeCount)
        {
            _forward = new double[(emissions.FrameCount + 1) * nodeCount];
        }

        Array.Clear(_forward, 0, nodeCount);
        double[] junctions = new double[graph.StateCount], arrivals = new double[graph.StateCount];
        junctions[0] = 1;
        double logTotal = 0;
        for (int frame = 0; frame < emissions.FrameCount; frame++)
        {
            Span<double> before = _forward.AsSpan(frame * nodeCount, nodeCount);
            Span<double> now = _forward.AsSpan((frame + 1) * nodeCount, nodeCount);
            Array.Clear(arrivals);
            for (int edge = 0, node = 0; edge < graph.Arcs.Length; edge++)
            {
                double entering = junctions[graph.Arcs[edge].From] * weights.Enter[edge];
                for (int end = node + graph.Arcs[edge].HmmStateCount; node < end; node++)
                {
                    now[node] =
                        (entering + before[node] * weights.Stay[node]) * emissions[graph.HmmStates[node].Pdf, frame];
                    entering = before[node] * weights.Leave[node];
                }

                arrivals[graph.Arcs[edge].To] += now[node - 1] * weights.Leave[node - 1];
            }

            double total = TensorPrimitives.Sum<double>(now);
            TensorPrimitives.Multiply(now, 1 / total, now);
            TensorPrimitives.Multiply(arrivals, 1 / total, junctions);
            logTotal += Math.Log(total);
        }

        return logTotal + Math.Log(TensorPrimitives.Dot<double>(junctions, endings));
    }

    private bool Backward(DecodingGraph graph, Weights weights, FeatureMatrix emissions, double[] junctions)
    {
        // A node's weight of all that follows the frame; then, for the frame before, with its own emission too.
        double[] rest = new double[graph.HmmStates.Length];
        for (int frame = emissions.FrameCount - 1; frame >= 0; frame--)
        {
            for (int edge = 0, node = 0; edge < graph.Arcs.Length; edge++)
            {
                for (int last = node + graph.Arcs[edge].HmmStateCount - 1; node <= last; node++)
                {
                    double onward = node < last ? rest[node + 1] : junctions[graph.Arcs[edge].To];
                    rest[node] = rest[node] * weights.Stay[node] + onward * weights.Leave[node];
                }
            }

            ReadOnlySpan<double> forward = _forward.AsSpan((frame + 1) * rest.Length, rest.Length);
            double scale = 1 / TensorPrimitives.Dot<double>(forward, rest);
            if (!double.IsFinite(scale))
            {
                return false;
            }

            for (int node = 0; node < rest.Length; node++)
            {
                int state = graph.HmmStates[node].Pdf;
                Posteriors[state, frame] += (float)(forward[node] * rest[node] * scale);
                rest[node] *= emissions[state, frame];
            }

            TensorPrimitives.Multiply(rest, 1 / TensorPrimitives.Sum<double>(rest), rest);
            Array.Clear(junctions);
            for (int edge = 0, node = 0; edge < graph.Arcs.Length; node += graph.Arcs[edge++].HmmStateCount)
            {
                junctions[graph.Arcs[edge].From] += weights.Enter[edge] * rest[node];
            }
        }

        return true;
    }

    /// <summary>A graph's costs as probabilities.</summary>
    private sealed class Weights(DecodingGraph graph)
    {
        public double[] Enter { get; } = Array.ConvertAll(graph.Arcs, edge => Of(edge.CostQ8));

        public double[] Stay { get; } = Array.ConvertAll(graph.HmmStates, node => Of(node.SelfLoopCostQ8));

        public double[] Leave { get; } = Array.ConvertAll(graph.HmmStates, node => Of(node.ForwardCostQ8));

        private static double Of(int costQ8) => Math.Exp(-(double)costQ8 / Fixed.OneQ8);
    }
}
