using Earshot.Automata;
using Earshot.Graph;

namespace Earshot.Compiling;

/// <summary>
/// Cross-word triphone expansion of a grammar. The words that leave a state form a lexical tree. A state becomes one
/// graph state for each pair of phones that can meet there, and one more where a pause comes between.
/// </summary>
internal sealed class TriphoneExpansion
{
    /// <summary>The right context that stands for all phones but silence, where the HMMs tell none apart.</summary>
    private const int AnySpeech = -1;

    /// <summary>About so many phones of a word are made a second time, for another neighbour.</summary>
    private const int PhonesAtJoint = 2;

    private readonly PhoneGraph _graph;
    private readonly WordAcceptor _acceptor;
    private readonly IPhoneHmms _chains;
    private readonly double _weightScale;
    private readonly int _silence;

    /// <summary>
    /// For each state: the pronunciations that leave it, and the phones that come before and after it.
    /// </summary>
    private readonly OrderedDictionary<int, List<(WordArc Arc, int[] Phones)>> _onward = [];
    private readonly List<int>[] _before;
    private readonly List<int>[] _after;

    /// <summary>For each state, the words that may follow, and one more if the phrase may end.</summary>
    private readonly int[] _choiceCounts;

    private readonly Dictionary<(int State, int Left, int Right), int> _boundaries = [];

    private TriphoneExpansion(WordAcceptor acceptor, int[][][] pronunciations, IPhoneHmms chains, double weightScale)
    {
        (_acceptor, _chains, _weightScale, _silence) = (acceptor, chains, weightScale, chains.Silence);
        _before = Array.ConvertAll(acceptor.EndCosts, _ => new List<int>());
        _after = Array.ConvertAll(acceptor.EndCosts, _ => new List<int>());
        _choiceCounts = Array.ConvertAll(acceptor.EndCosts, cost => float.IsFinite(cost) ? 1 : 0);
        int phoneCount = 0;
        foreach (WordArc arc in acceptor.Arcs)
        {
            _choiceCounts[arc.From]++;
            _onward.TryAdd(arc.From, []);
            foreach (int[] phones in pronunciations[arc.Word])
            {
                _onward[arc.From].Add((arc, phones));
                AddOnce(_before[arc.To], phones[^1]);
                AddOnce(_after[arc.From], AsRight(phones[0]));
                phoneCount = Math.Min(phoneCount + phones.Length + PhonesAtJoint, PhoneGraph.MaxStates);
            }
        }

        foreach (int state in _onward.Keys)
        {
            AddOnce(_before[state], _silence);
            AddOnce(_after[state], _silence);
        }

        _graph = new PhoneGraph(phoneCount);

        static void AddOnce(List<int> contexts, int phone)
        {
            if (!contexts.Contains(phone))
            {
                contexts.Add(phone);
            }
        }
    }

    /// <param name="pronunciations">For each word, the phones of each way to say it.</param>
    /// <param name="weightScale">Multiplies the costs of the grammar's weights.</param>
    public static DecodingGraph Expand(
        WordAcceptor acceptor, int[][][] pronunciations, IPhoneHmms chains, double weightScale) =>
        acceptor.Arcs.Sum(arc => (long)pronunciations[arc.Word].Length) <= PhoneGraph.MaxStates
            ? new TriphoneExpansion(acceptor, pronunciations, chains, weightScale).Run()
            : throw PhoneGraph.TooLarge();

    private DecodingGraph Run()
    {
        _graph.Add(PhoneGraph.Start, PhoneGraph.Start, Arc.Pause, _chains.Pause, 0);
        _graph.Add(PhoneGraph.End, PhoneGraph.End, Arc.Pause, _chains.Pause, 0);
        _boundaries[(0, _silence, _silence)] = PhoneGraph.Start;
        foreach (List<(WordArc Arc, int[] Phones)> words in _onward.Values)
        {
            Dictionary<long, int> tree = [];
            foreach ((WordArc arc, int[] phones) in words)
            {
                AddWord(arc, phones, tree);
            }
        }

        return _graph.Finish();
    }

    /// <param name="tree">The graph states of the lexical tree so far, by their parents and phones.</param>
    private void AddWord(WordArc arc, int[] phones, Dictionary<long, int> tree)
    {
        Span<(int State, int Left)> sources = stackalloc (int, int)[_before[arc.From].Count];
        for (int i = 0; i < sources.Length; i++)
        {
            sources[i] = (Boundary(arc.From, _before[arc.From][i], AsRight(phones[0])), _before[arc.From][i]);
        }

        // If a phone's states depend on the next phone, a graph state of the tree already knows what follows it.
        for (int i = 0, parent = ~phones[0]; i + 1 < phones.Length; i++)
        {
            long branch = ((long)parent << 16) + phones[_chains.HasRightContext ? i + 1 : i];
            if (!tree.TryGetValue(branch, out int next))
            {
                tree[branch] = next = _graph.AddState();
                foreach ((int graphState, int left) in sources)
                {
                    var triphone =
                        new Triphone(left, phones[i], phones[i + 1], i == 0 ? WordPlace.First : WordPlace.Inside);
                    _graph.Add(graphState, next, Arc.Part, _chains.Of(triphone), 0);
                }
            }

            sources = sources[..1];
            (parent, sources[0]) = (next, (next, phones[i]));
        }

        foreach ((int graphState, int left) in sources)
        {
            WordPlace place = phones.Length > 1 ? WordPlace.Last : WordPlace.Alone;
            AddEndings(arc, graphState, new Triphone(left, phones[^1], _silence, place));
        }
    }

    /// <summary>A word's last phone, once for each thing that may follow.</summary>
    private void AddEndings(WordArc arc, int from, Triphone last)
    {
        double cost = _chains.Costs.Word + ChoiceCost(arc.From) + arc.Cost * _weightScale;
        foreach (int right in _after[arc.To])
        {
            _graph.Add(
                from, Boundary(arc.To, last.Phone, right), arc.Word, _chains.Of(last with { Right = right }), cost);
        }

        if (float.IsFinite(_acceptor.EndCosts[arc.To]))
        {
            cost += ChoiceCost(arc.To) + _acceptor.EndCosts[arc.To] * _weightScale;
            _graph.Add(from, PhoneGraph.End, arc.Word, _chains.Of(last), cost);
        }
    }

    private int AsRight(int phone) => _chains.HasRightContext || phone == _silence ? phone : AnySpeech;

    private double ChoiceCost(int state) => _chains.Costs.Choice * Math.Log(_choiceCounts[state]);

    private int Boundary(int state, int left, int right)
    {
        bool isPause = left == _silence || right == _silence;
        (int, int, int) key = isPause ? (state, _silence, _silence) : (state, left, right);
        if (!_boundaries.TryGetValue(key, out int graphState))
        {
            _boundaries[key] = graphState = _graph.AddState();
            if (isPause)
            {
                _graph.Add(graphState, graphState, Arc.Pause, _chains.Pause, _chains.Costs.Pause);
            }
        }

        return graphState;
    }
}
