using System.Runtime.InteropServices;
using Earshot.Acoustics;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The chance that a frame was in a state.</summary>
internal readonly record struct Occupancy(int Frame, int State, float Chance);

/// <summary>
/// The forward-backward algorithm within a beam, so that it serves for a graph of any size. It is for one thread.
/// </summary>
/// <param name="graph">What may be said.</param>
/// <param name="scale">Turns the costs of the graph and of the frames into log odds.</param>
/// <param name="beam">In log odds. A path this far behind the best is dropped.</param>
internal sealed class Lattice(DecodingGraph graph, double scale, double beam)
{
    private const float NegligibleChance = 0.001f;

    private readonly int[] _edgeOfNode =
        [.. graph.Arcs.SelectMany((edge, index) => Enumerable.Repeat(index, edge.HmmStateCount))];

    private readonly double[] _stay = Array.ConvertAll(graph.HmmStates, node => Weight(node.SelfLoopCostQ8, scale));
    private readonly double[] _leave = Array.ConvertAll(graph.HmmStates, node => Weight(node.ForwardCostQ8, scale));
    private readonly double[] _enter = Array.ConvertAll(graph.Arcs, edge => Weight(edge.CostQ8, scale));
    private readonly SparseSums _nodes = new(graph.HmmStates.Length);
    private readonly SparseSums _junctions = new(graph.StateCount);
    private readonly List<Visit> _visits = [];
    private readonly List<int> _firstVisits = [];

    /// <summary>Last frame first; none if no path fits. A state may come several times in one frame.</summary>
    /// <param name="scorer">The utterance.</param>
    /// <param name="allowSilence">A path may also never leave the first junction.</param>
    public List<Occupancy> Run(IStateScorer scorer, bool allowSilence)
    {
        _visits.Clear();
        _firstVisits.Clear();
        _firstVisits.Add(0);
        _junctions.Clear();
        _junctions.Add(0, 1);
        for (int frame = 0; frame < scorer.FramesReady; frame++)
        {
            Advance(frame > 0 ? VisitsOf(frame - 1) : []);
            Hear(scorer, frame);
        }

        _nodes.Clear();
        _junctions.Clear();
        _junctions.Add(0, allowSilence ? 1 : 0);
        _junctions.Add(graph.StateCount - 1, 1);
        List<Occupancy> occupancies = [];
        for (int frame = scorer.FramesReady - 1; frame >= 0; frame--)
        {
            if (!Retreat(frame, occupancies))
            {
                return [];
            }
        }

        return occupancies;
    }

    private static double Weight(int costQ8, double scale) => Math.Exp(-scale * costQ8 / Fixed.OneQ8);

    private Span<Visit> VisitsOf(int frame) =>
        CollectionsMarshal.AsSpan(_visits)[_firstVisits[frame].._firstVisits[frame + 1]];

    private bool IsLast(int node) => node + 1 == _edgeOfNode.Length || _edgeOfNode[node + 1] != _edgeOfNode[node];

    private void Advance(ReadOnlySpan<Visit> visits)
    {
        _nodes.Clear();
        foreach ((int node, double forward, _) in visits)
        {
            _nodes.Add(node, forward * _stay[node]);
            (SparseSums sums, int next) =
                IsLast(node) ? (_junctions, graph.Arcs[_edgeOfNode[node]].To) : (_nodes, node + 1);
            sums.Add(next, forward * _leave[node]);
        }

        foreach (int junction in _junctions.Indices)
        {
            foreach (int edge in graph.ArcsFrom(junction))
            {
                _nodes.Add(graph.FirstHmmStateOf(edge), _junctions[junction] * _enter[edge]);
            }
        }

        _junctions.Clear();
    }

    /// <summary>Keeps the nodes that are within the beam once they have heard the frame.</summary>
    private void Hear(IStateScorer scorer, int frame)
    {
        (int first, double best) = (_visits.Count, 0);
        foreach (int node in _nodes.Indices)
        {
            double emission = Weight(scorer.CostQ8(frame, graph.HmmStates[node].Pdf), scale);
            _visits.Add(new Visit(node, _nodes[node] * emission, emission));
            best = Math.Max(best, _visits[^1].Forward);
        }

        (int kept, double lowest) = (first, best * Math.Exp(-beam));
        for (int i = first; i < _visits.Count; i++)
        {
            if (_visits[i].Forward > lowest)
            {
                _visits[kept++] = _visits[i] with { Forward = _visits[i].Forward / best };
            }
        }

        CollectionsMarshal.SetCount(_visits, kept);
        _firstVisits.Add(kept);
    }

    /// <summary>The sums hold the weight of all that follows the frame, and are left so for the one before.</summary>
    private bool Retreat(int frame, List<Occupancy> occupancies)
    {
        Span<Visit> visits = VisitsOf(frame);
        double[] rests = new double[visits.Length];
        double total = 0;
        for (int i = 0; i < visits.Length; i++)
        {
            int node = visits[i].Node;
            double onward = IsLast(node) ? _junctions[graph.Arcs[_edgeOfNode[node]].To] : _nodes[node + 1];
            rests[i] = _nodes[node] * _stay[node] + onward * _leave[node];
            total += visits[i].Forward * rests[i];
        }

        _nodes.Clear();
        _junctions.Clear();
        for (int i = 0; i < visits.Length && total > 0; i++)
        {
            (int node, double forward, double emission) = visits[i];
            (int edge, double rest) = (_edgeOfNode[node], rests[i] / total);
            _nodes.Add(node, rest * emission);
            if (node == graph.FirstHmmStateOf(edge))
            {
                _junctions.Add(graph.Arcs[edge].From, rest * emission * _enter[edge]);
            }

            if (forward * rest > NegligibleChance)
            {
                occupancies.Add(new Occupancy(frame, graph.HmmStates[node].Pdf, (float)(forward * rest)));
            }
        }

        return total > 0;
    }

    private readonly record struct Visit(int Node, double Forward, double Emission);

    /// <summary>Sums of positive weights, most of which stay zero.</summary>
    private sealed class SparseSums(int length)
    {
        private readonly double[] _values = new double[length];

        public List<int> Indices { get; } = [];

        public double this[int index] => _values[index];

        public void Add(int index, double weight)
        {
            if (_values[index] == 0 && weight > 0)
            {
                Indices.Add(index);
            }

            _values[index] += weight;
        }

        public void Clear()
        {
            Indices.ForEach(index => _values[index] = 0);
            Indices.Clear();
        }
    }
}
