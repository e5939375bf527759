using Earshot.Automata;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Tools.Hmm;

/// <summary>A pronunciation variant of a word: a further HMM for it, with states of its own.</summary>
internal readonly record struct Variant(int Word, int StateCount);

/// <summary>Whole-word HMMs: a left-to-right chain for each word, one state for pauses, and their graphs.</summary>
internal sealed class Topology
{
    public const int PauseState = 0;
    public const int MaxStatesPerWord = 64;
    public const int MaxWords = 1000;

    /// <summary>The cost of each word after the first. More trades inserted words for dropped ones.</summary>
    private const float NextWordCost = 4;

    /// <summary>Of each chain: the words' own, and then the variants'.</summary>
    private readonly int[] _firstStates;

    private readonly ILookup<int, int> _chainsOfWords;

    public Topology(string[] words, int statesPerWord, bool isLoop)
        : this(words, Array.ConvertAll(words, _ => statesPerWord), isLoop)
    {
    }

    public Topology(string[] words, int[] stateCounts, bool isLoop, params Variant[] variants)
    {
        Require.That(words.Length is > 0 and <= MaxWords && words.All(CompiledGrammar.IsWord), "vocabulary");
        Require.Table(stateCounts, words.Length, 1, MaxStatesPerWord, "number of states");
        Require.Within(variants.Length, 0, MaxWords - words.Length, "number of variants");
        Require.That(
            variants.All(own => (uint)own.Word < words.Length && own.StateCount is > 0 and <= MaxStatesPerWord),
            "variant");
        Words = words;
        StateCounts = stateCounts;
        IsLoop = isLoop;
        Variants = variants;
        Variant[] chains = [.. stateCounts.Select((count, word) => new Variant(word, count)), .. variants];
        int[] counts = Array.ConvertAll(chains, chain => chain.StateCount);
        _firstStates = [.. Enumerable.Range(0, chains.Length + 1).Select(chain => 1 + counts[..chain].Sum())];
        _chainsOfWords = Enumerable.Range(0, chains.Length).ToLookup(chain => chains[chain].Word);
    }

    public string[] Words { get; }

    /// <summary>One for each word.</summary>
    public int[] StateCounts { get; }

    /// <summary>An utterance is any number of words, not just one.</summary>
    public bool IsLoop { get; }

    /// <summary>Their states follow those of all words.</summary>
    public Variant[] Variants { get; }

    public int StateCount => _firstStates[^1];

    /// <param name="chain">A word, or the number of words plus that of a variant.</param>
    public IEnumerable<int> StatesOf(int chain) =>
        Enumerable.Range(_firstStates[chain], _firstStates[chain + 1] - _firstStates[chain]);

    /// <summary>The same states, with each variant as a word of its own.</summary>
    public Topology SplitVariants() => new(
        [.. Words, .. Variants.Select(own => Words[own.Word])],
        [.. StateCounts, .. Variants.Select(own => own.StateCount)],
        IsLoop);

    /// <summary>Any one word, or in a loop any number of them.</summary>
    /// <param name="forwardProbabilities">
    /// For each state, the probability of moving on after a frame. Null makes transitions free.
    /// </param>
    public DecodingGraph Graph(float[]? forwardProbabilities, double costScale)
    {
        IEnumerable<WordArc> From(int graphState) => Words.Select((_, word) => ArcOf(graphState, 1, word));
        return Build(2, IsLoop ? From(0).Concat(From(1)) : From(0), forwardProbabilities, costScale);
    }

    /// <summary>These words in this order. Each path costs what it does in the <see cref="Graph"/>.</summary>
    public DecodingGraph NumeratorGraph(int[] words, float[]? forwardProbabilities) =>
        Build(words.Length + 1, words.Select((word, i) => ArcOf(i, i + 1, word)), forwardProbabilities, 1);

    /// <summary>These phrases alone.</summary>
    /// <inheritdoc cref="Graph"/>
    public DecodingGraph GraphOf(WordAcceptor phrases, float[]? forwardProbabilities, double costScale)
    {
        (int graphStateCount, WordArc[] arcs) = WithOneEnding(phrases);
        return Build(graphStateCount, arcs, forwardProbabilities, costScale);
    }

    /// <summary>The size of the graph that <see cref="GraphOf"/> would make.</summary>
    public long HmmStateCountOf(WordAcceptor phrases)
    {
        (int graphStateCount, WordArc[] arcs) = WithOneEnding(phrases);
        return graphStateCount + arcs.Sum(arc => (long)_chainsOfWords[arc.Word].Sum(own => StatesOf(own).Count()));
    }

    private static WordArc ArcOf(int from, int to, int word) => new(from, to, word, from == 0 ? 0 : NextWordCost);

    /// <summary>A graph ends at its last graph state alone, so a word that may end or go on is laid twice.</summary>
    private static (int StateCount, WordArc[] Arcs) WithOneEnding(WordAcceptor phrases)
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

    private DecodingGraph Build(int stateCount, IEnumerable<WordArc> arcs, float[]? forward, double costScale)
    {
        ushort CostQ8(double cost) => ushort.CreateSaturating(Math.Round(cost * costScale * Fixed.OneQ8));

        // A pause is free, and lasts by being entered again: staying too would count each of its paths twice.
        List<Arc> graphArcs = [.. Enumerable.Range(0, stateCount).Select(at => new Arc(at, at, Arc.Pause, 1, 0))];
        List<HmmState> hmmStates = [.. Enumerable.Repeat(new HmmState(PauseState, ushort.MaxValue, 0), stateCount)];
        foreach (((int from, int to, int word, float cost), int chain) in
            arcs.SelectMany(arc => _chainsOfWords[arc.Word], (arc, chain) => (arc, chain)))
        {
            graphArcs.Add(new Arc(from, to, word, StatesOf(chain).Count(), CostQ8(cost)));
            hmmStates.AddRange(StatesOf(chain).Select(pdf => forward is null
                ? new HmmState((ushort)pdf, 0, 0)
                : new HmmState((ushort)pdf, CostQ8(-Math.Log(1 - forward[pdf])), CostQ8(-Math.Log(forward[pdf])))));
        }

        return new DecodingGraph(stateCount, [.. graphArcs], [.. hmmStates]);
    }
}
