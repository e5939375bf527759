using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Grammars;

namespace Earshot.Tools.Masters;

/// <summary>
/// Whole-word models: a chain of states for each word and one state for pauses, and the graphs made of them.
/// </summary>
internal sealed class Topology
{
    public const int PauseState = 0;
    public const int MaxStatesPerWord = 64;
    public const int MaxWords = 1000;

    /// <summary>
    /// The cost of each word after the first. More trades inserted words for dropped ones.
    /// </summary>
    private const float NextWordCost = 4;

    private readonly int[] _firstStates;

    public Topology(string[] words, int statesPerWord, bool isLoop)
        : this(words, Array.ConvertAll(words, _ => statesPerWord), isLoop)
    {
    }

    public Topology(string[] words, int[] stateCounts, bool isLoop)
    {
        Require.That(words.Length is > 0 and <= MaxWords && words.All(CompiledGrammar.IsWord), "vocabulary");
        Require.Table(stateCounts, words.Length, 1, MaxStatesPerWord, "number of states");
        Words = words;
        StateCounts = stateCounts;
        IsLoop = isLoop;
        _firstStates = [.. Enumerable.Range(0, words.Length + 1).Select(word => 1 + stateCounts[..word].Sum())];
    }

    public string[] Words { get; }

    /// <summary>One for each word.</summary>
    public int[] StateCounts { get; }

    /// <summary>An utterance is any number of words, not just one.</summary>
    public bool IsLoop { get; }

    public int StateCount => _firstStates[^1];

    public IEnumerable<int> StatesOf(int word) => Enumerable.Range(_firstStates[word], StateCounts[word]);

    /// <summary>Any one word, or in a loop any number of them.</summary>
    /// <param name="leaveChances">For each state, the chance of moving on after a frame.</param>
    /// <param name="costScale">Multiplies every cost.</param>
    public DecodingGraph Grammar(float[] leaveChances, double costScale)
    {
        IEnumerable<WordArc> From(int graphState) => Words.Select((_, word) => ArcOf(graphState, 1, word));
        return Build(2, IsLoop ? From(0).Concat(From(1)) : From(0), leaveChances, costScale);
    }

    /// <summary>These words in this order. Each path costs what it does in the <see cref="Grammar"/>.</summary>
    public DecodingGraph Sentence(int[] words, float[] leaveChances) =>
        Build(words.Length + 1, words.Select((word, i) => ArcOf(i, i + 1, word)), leaveChances, 1);

    /// <summary>These phrases alone.</summary>
    /// <inheritdoc cref="Grammar"/>
    public DecodingGraph Only(WordAcceptor phrases, float[] leaveChances, double costScale)
    {
        (int graphStateCount, WordArc[] arcs) = WithOneEnding(phrases);
        return Build(graphStateCount, arcs, leaveChances, costScale);
    }

    /// <summary>The size of the graph that <see cref="Only"/> would make.</summary>
    public long NodeCountOf(WordAcceptor phrases)
    {
        (int graphStateCount, WordArc[] arcs) = WithOneEnding(phrases);
        return graphStateCount + arcs.Sum(arc => (long)StateCounts[arc.Word]);
    }

    private static WordArc ArcOf(int from, int to, int word) => new(from, to, word, from == 0 ? 0 : NextWordCost);

    /// <summary>A graph ends at its last junction alone, so a word that may end or go on is laid twice.</summary>
    private static (int JunctionCount, WordArc[] Arcs) WithOneEnding(WordAcceptor phrases)
    {
        Dictionary<int, int> graphStates =
            phrases.Arcs.Select(arc => arc.From).Distinct().Index().ToDictionary(each => each.Item, each => each.Index);
        List<WordArc> arcs = [];
        foreach ((int from, int to, int word, float cost) in phrases.Arcs)
        {
            float charged = ArcOf(from, to, word).Cost + cost;
            if (graphStates.TryGetValue(to, out int onward))
            {
                arcs.Add(new WordArc(graphStates[from], onward, word, charged));
            }

            if (float.IsFinite(phrases.EndCosts[to]))
            {
                arcs.Add(new WordArc(graphStates[from], graphStates.Count, word, charged + phrases.EndCosts[to]));
            }
        }

        return (graphStates.Count + 1, [.. arcs]);
    }

    private DecodingGraph Build(int graphStateCount, IEnumerable<WordArc> arcs, float[] leaveChances, double costScale)
    {
        ushort CostQ8(double cost) => ushort.CreateSaturating(Math.Round(cost * costScale * Fixed.OneQ8));

        // A pause is free, and lasts by being entered again: staying too would count each of its paths twice.
        List<Arc> edges = [.. Enumerable.Range(0, graphStateCount).Select(at => new Arc(at, at, Arc.Pause, 1, 0))];
        List<HmmState> hmmStates = [.. Enumerable.Repeat(new HmmState(PauseState, ushort.MaxValue, 0), graphStateCount)];
        foreach ((int from, int to, int word, float cost) in arcs)
        {
            edges.Add(new Arc(from, to, word, StateCounts[word], CostQ8(cost)));
            hmmStates.AddRange(StatesOf(word).Select(state =>
                new HmmState(
                    (ushort)state,
                    CostQ8(-Math.Log(1 - leaveChances[state])),
                    CostQ8(-Math.Log(leaveChances[state])))));
        }

        return new DecodingGraph(graphStateCount, [.. edges], [.. hmmStates]);
    }
}
