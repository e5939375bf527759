using System.Runtime.InteropServices;

namespace Earshot.Tools.Hmm;

/// <summary>The scaled likelihood of a frame under a pdf. It is asked for in the order of the frames.</summary>
internal delegate double Emission(int frame, int pdf);

/// <summary>For each frame, the posterior of each pdf; and the log of the total weight of all paths.</summary>
internal sealed record Posteriors(Dictionary<int, float>[] Frames, double LogTotal);

/// <summary>The forward-backward algorithm within a beam, rescaled at every frame. It is for one thread.</summary>
/// <param name="leastPosterior">An HMM state with less in a frame is left out of the result.</param>
internal sealed class ForwardBackward(double leastPosterior = 1e-6)
{
    private readonly List<Visit> _visits = [];

    /// <summary>The nodes whose sum is not zero.</summary>
    private readonly List<int> _active = [];

    /// <summary>
    /// By node: the weight of all paths up to it in the forward pass, and from it in the backward one.
    /// </summary>
    private double[] _sums = [];

    /// <summary>Null if no path fits. With <paramref name="allowSilence"/>, a path may also end at the start.</summary>
    public Posteriors? Run(WeightedGraph graph, int frameCount, Emission emission, bool allowSilence = false)
    {
        ClearSums();
        Array.Resize(ref _sums, Math.Max(_sums.Length, graph.Final + 1));
        _visits.Clear();
        Add(graph.Start, 1);
        (int[] firstVisits, double logScale) = (new int[frameCount + 1], 0);
        for (int frame = 0; frame < frameCount; frame++)
        {
            logScale += Math.Log(Forward(graph, frame, emission));
            firstVisits[frame + 1] = _visits.Count;
        }

        double silence = allowSilence && graph.Start != graph.Final ? 1 : 0;
        double total = _sums[graph.Final] + silence * _sums[graph.Start];
        ClearSums();
        Add(graph.Final, 1);
        Add(graph.Start, silence);
        var frames = new Dictionary<int, float>[frameCount];
        for (int frame = frameCount - 1; frame >= 0 && total > 0; frame--)
        {
            frames[frame] =
                Backward(graph, CollectionsMarshal.AsSpan(_visits)[firstVisits[frame]..firstVisits[frame + 1]]);
        }

        return total > 0 ? new Posteriors(frames, logScale + Math.Log(total)) : null;
    }

    /// <summary>Visits the HMM states that are within the beam in a frame, and returns the best one's weight.</summary>
    private double Forward(WeightedGraph graph, int frame, Emission emission)
    {
        (WeightedState[] states, int first, double best) = (graph.HmmStates, _visits.Count, 0);
        for (int i = 0, count = _active.Count; i < count; i++)
        {
            foreach (int arc in _active[i] < graph.Start ? [] : graph.Graph.ArcsFrom(_active[i] - graph.Start))
            {
                int entered = graph.Graph.FirstHmmStateOf(arc);
                Add(entered, _sums[_active[i]] * states[entered].Entry);
            }
        }

        foreach (int node in CollectionsMarshal.AsSpan(_active))
        {
            if (node < states.Length)
            {
                double likelihood = emission(frame, states[node].Pdf);
                _visits.Add(new Visit(node, _sums[node] * likelihood, likelihood));
                best = double.MaxNative(best, _sums[node] * likelihood);
            }
        }

        ClearSums();
        Span<Visit> visits = CollectionsMarshal.AsSpan(_visits);
        int kept = first;
        foreach (Visit visit in visits[first..])
        {
            if (visit.Alpha / best is double alpha && alpha > graph.LeastShare)
            {
                visits[kept++] = visit with { Alpha = alpha };
                Add(states[visit.Node].Stay, alpha * states[visit.Node].SelfLoop);
                Add(states[visit.Node].Next, alpha * states[visit.Node].Forward);
            }
        }

        CollectionsMarshal.SetCount(_visits, kept);
        return best;
    }

    /// <summary>The sums hold the weight of all that follows a frame, and are left so for the one before.</summary>
    private Dictionary<int, float> Backward(WeightedGraph graph, Span<Visit> visits)
    {
        double total = 0;
        foreach (ref Visit visit in visits)
        {
            ref WeightedState state = ref graph.HmmStates[visit.Node];
            visit.Beta = _sums[state.Stay] * state.SelfLoop + _sums[state.Next] * state.Forward;
            total += visit.Alpha * visit.Beta;
        }

        ClearSums();
        Dictionary<int, float> posteriors = [];
        foreach (Visit visit in visits)
        {
            ref WeightedState state = ref graph.HmmStates[visit.Node];
            double beta = visit.Beta / total;
            Add(visit.Node, beta * visit.Likelihood);
            Add(state.Source, beta * visit.Likelihood * state.Entry);
            if (visit.Alpha * beta > leastPosterior)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(posteriors, state.Pdf, out _) += (float)(visit.Alpha * beta);
            }
        }

        return posteriors;
    }

    private void Add(int node, double weight)
    {
        if (_sums[node] == 0 && weight > 0)
        {
            _active.Add(node);
        }

        _sums[node] += weight;
    }

    private void ClearSums()
    {
        foreach (int node in CollectionsMarshal.AsSpan(_active))
        {
            _sums[node] = 0;
        }

        _active.Clear();
    }

    private record struct Visit(int Node, double Alpha, double Likelihood, double Beta = 0);
}
