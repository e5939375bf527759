using System.Numerics.Tensors;
using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>
/// Finds how each Gaussian should move for each frame of an exercise. All scores are the device's own integers.
/// It is for one thread.
/// </summary>
internal sealed class Tutor
{
    /// <summary>From costs to log odds. Lower learns from more distant rivals, and less from close ones.</summary>
    private const double Scale = 0.1;

    /// <summary>In log odds. Wider keeps rivals that start badly, and takes much longer in a large grammar.</summary>
    private const double Beam = 6;

    /// <summary>The words that were said must survive, however badly they fit.</summary>
    private const double SentenceBeam = 60;

    /// <summary>In log odds: the lead that the right state needs in a frame before its rivals are left alone.</summary>
    private const double Boost = 0.25;

    /// <summary>There is more pause than speech, and fitting it tells no words apart.</summary>
    private const float PauseWeight = 0.2f;

    /// <summary>A state with less to do with a frame is passed over.</summary>
    private const float NegligibleClaim = 0.004f;

    private readonly GaussianSet _gaussians;
    private readonly Criterion _criterion;
    private readonly IAcousticScorer _scorer;
    private readonly IProbe _probe;
    private readonly Lattice _everything;
    private readonly HashSet<int> _pauses;
    private readonly List<Claim> _claims = [];
    private readonly float[] _features;
    private Claim[] _states = [];

    public Tutor(Model model, GaussianSet gaussians, Criterion criterion)
    {
        DecodingGraph graph = model.Graph;
        (_gaussians, _criterion) = (gaussians, criterion);
        _scorer = gaussians.Acoustics.CreateScorer(model.FrontEnd.Math);
        _probe = gaussians.CreateProbe();
        _everything = new Lattice(graph, Scale, Beam);
        _features = new float[gaussians.FeatureCount];
        _pauses =
        [
            .. from edge in graph.Arcs.Index()
               where edge.Item.Word == Arc.Pause
               from node in graph.HmmStates.Skip(graph.FirstHmmStateOf(edge.Index)).Take(edge.Item.HmmStateCount)
               select (int)node.Pdf,
        ];
    }

    /// <summary>Calls back for each frame that has something to teach, with its features and its Gaussians.</summary>
    public void Review(FeatureFrames frames, DecodingGraph sentence, Action<float[], List<Claim>> learn)
    {
        _scorer.Load(frames);
        _probe.Load(frames.Cepstra);
        foreach ((int step, Dictionary<int, Claim> states) in ClaimStates(sentence).Index())
        {
            _states = [.. states.Values.Where(state => Math.Max(state.Chance, Math.Abs(state.Pull)) > NegligibleClaim)];
            if (_states.Length > 0)
            {
                TensorPrimitives.ConvertChecked(_probe.TurnTo(step), _features.AsSpan());
                _claims.Clear();
                Array.ForEach(_states, state => _probe.Share(state, _claims));
                learn(_features, _claims);
            }
        }
    }

    /// <summary>The criterion's slope by each cepstrum of each frame.</summary>
    public float[] SlopesOf(FeatureFrames frames, DecodingGraph sentence)
    {
        float[] cepstrumSlopes = new float[frames.FramesReady * Frames.CepstrumCount];
        Review(frames, sentence, (features, claims) =>
            _probe.Backpropagate(_gaussians.FeatureSlopes(features, claims), _states, cepstrumSlopes));
        return cepstrumSlopes;
    }

    /// <summary>For each step of the probe, by state. They are all empty if no path fits the frames.</summary>
    private Dictionary<int, Claim>[] ClaimStates(DecodingGraph sentence)
    {
        int step = _probe.FrameStep;
        Dictionary<int, Claim>[] steps =
            [.. Enumerable.Range(0, (_scorer.FramesReady + step - 1) / step).Select(_ => new Dictionary<int, Claim>())];
        void Add(Occupancy visit, float chance, float pull)
        {
            Claim sum = steps[visit.Frame / step].GetValueOrDefault(visit.State);
            steps[visit.Frame / step][visit.State] =
                new Claim(visit.State, sum.Chance + chance * visit.Chance, sum.Pull + pull * visit.Chance);
        }

        List<Occupancy> said = new Lattice(sentence, Scale, SentenceBeam).Run(_scorer, allowSilence: false);
        foreach (Occupancy visit in said)
        {
            float weight = _pauses.Contains(visit.State) ? PauseWeight : 1;
            Add(visit, weight, weight * _criterion.Likelihood + _criterion.Contrast);
        }

        if (said.Count == 0 || _criterion.Contrast == 0)
        {
            return steps;
        }

        List<Occupancy> heard =
            _everything.Run(new Handicap(_scorer, _gaussians.Acoustics.StateCount, said), allowSilence: true);
        heard.ForEach(visit => Add(visit, 0, -_criterion.Contrast));
        return heard.Count > 0 ? steps : [];
    }

    /// <summary>Charges each state the <see cref="Boost"/>, as far as it is the right one.</summary>
    private sealed class Handicap(IStateScorer scorer, int stateCount, List<Occupancy> said) : IStateScorer
    {
        private readonly ILookup<int, Occupancy> _said = said.ToLookup(visit => visit.Frame);
        private readonly int[] _chargesQ8 = new int[stateCount];
        private int _frame = -1;

        public int FramesReady => scorer.FramesReady;

        public int CostQ8(int frame, int state)
        {
            if (frame != _frame)
            {
                _frame = frame;
                Array.Clear(_chargesQ8);
                foreach (Occupancy visit in _said[frame])
                {
                    _chargesQ8[visit.State] += (int)(visit.Chance * Boost / Scale * Fixed.OneQ8);
                }
            }

            return scorer.CostQ8(frame, state) + _chargesQ8[state];
        }
    }
}
