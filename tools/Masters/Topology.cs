using Earshot.Arithmetic;
using Earshot.Search;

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
    /// The cost of each word after the first, in a loop. More trades inserted words for dropped ones.
    /// </summary>
    private const double NextWordCost = 4;

    public Topology(string[] words, int statesPerWord, bool isLoop)
    {
        Require.That(words.Length is > 0 and <= MaxWords && words.All(Model.IsWord), "vocabulary");
        Require.Within(statesPerWord, 1, MaxStatesPerWord, "number of states");
        Words = words;
        StatesPerWord = statesPerWord;
        IsLoop = isLoop;
    }

    public string[] Words { get; }

    public int StatesPerWord { get; }

    /// <summary>An utterance is any number of words, not just one.</summary>
    public bool IsLoop { get; }

    public int StateCount => 1 + Words.Length * StatesPerWord;

    public IEnumerable<int> StatesOf(int word) => Enumerable.Range(1 + word * StatesPerWord, StatesPerWord);

    /// <summary>Everything that may be said.</summary>
    /// <param name="leaveChances">For each state, the chance of moving on after a frame.</param>
    /// <param name="costScale">Multiplies every cost.</param>
    public WordGraph Grammar(float[] leaveChances, double costScale)
    {
        IEnumerable<int> words = Enumerable.Range(0, Words.Length);
        var arcs = words.Select(word => (From: 0, To: 1, word));
        return Build(2, IsLoop ? arcs.Concat(words.Select(word => (1, 1, word))) : arcs, leaveChances, costScale);
    }

    /// <summary>These words in this order. Each path costs what it does in the <see cref="Grammar"/>.</summary>
    public WordGraph Sentence(int[] words, float[] leaveChances) =>
        Build(words.Length + 1, words.Select((word, i) => (i, i + 1, word)), leaveChances, 1);

    private WordGraph Build(
        int junctionCount, IEnumerable<(int From, int To, int Word)> arcs, float[] leaveChances, double costScale)
    {
        ushort CostQ8(double cost) => ushort.CreateSaturating(Math.Round(cost * costScale * Fixed.OneQ8));

        // A pause is free, and lasts by being entered again: staying too would count each of its paths twice.
        List<Edge> edges = [.. Enumerable.Range(0, junctionCount).Select(at => new Edge(at, at, Edge.Pause, 1, 0))];
        List<Node> nodes = [.. Enumerable.Repeat(new Node(PauseState, ushort.MaxValue, 0), junctionCount)];
        foreach ((int from, int to, int word) in arcs)
        {
            edges.Add(new Edge(from, to, word, StatesPerWord, CostQ8(from == 0 ? 0 : NextWordCost)));
            nodes.AddRange(StatesOf(word).Select(state =>
                new Node(
                    (ushort)state,
                    CostQ8(-Math.Log(1 - leaveChances[state])),
                    CostQ8(-Math.Log(leaveChances[state])))));
        }

        return new WordGraph(junctionCount, [.. edges], [.. nodes]);
    }
}
