using Earshot.Automata;
using Earshot.Semantics;

namespace Earshot.Checks;

/// <summary>The completion of two runs of words into whole phrases of a grammar, within a budget of work.</summary>
internal sealed class PhrasePairs
{
    /// <summary>Words tried before a search gives up: under a second's work.</summary>
    private const int MaxWork = 2_000_000;

    /// <summary>Two words may mean the same after one beginning and not after another, so a few are tried.</summary>
    private const int MaxBeginnings = 8;

    private readonly FiniteStateGrammar _grammar;
    private readonly ILookup<int, WordArc> _entering;

    /// <summary>For each state, the arc next to it on a shortest path from the start, and on one to an end.</summary>
    private readonly WordArc?[] _fromStart, _toEnd;

    /// <summary>To interpret a word takes a look at each alternative, and ten looks take as long as one try.</summary>
    private readonly int _workPerMeantWord;

    private long _work;

    public PhrasePairs(FiniteStateGrammar grammar)
    {
        _grammar = grammar;
        Leaving = grammar.Acceptor.Arcs.ToLookup(arc => arc.From);
        _entering = grammar.Acceptor.Arcs.ToLookup(arc => arc.To);
        _workPerMeantWord = 1 + (grammar.Semantics?.Arcs.CountBy(step => step.From).Max(fork => fork.Value) ?? 0) / 10;
        _fromStart = ShortestPaths([0], Leaving, arc => arc.To);
        _toEnd = ShortestPaths([.. States.Where(IsEnding)], _entering, arc => arc.From);
    }

    public ILookup<int, WordArc> Leaving { get; }

    public IEnumerable<int> States => Enumerable.Range(0, _grammar.Acceptor.StateCount);

    public bool HasTime => _work < MaxWork;

    /// <summary>Counts one word as tried, and says whether there was time for it.</summary>
    public bool Try() => _work++ < MaxWork;

    public bool IsEnding(int state) => float.IsFinite(_grammar.Acceptor.EndCosts[state]);

    public string TextOf(IEnumerable<int> words) => string.Join(' ', words.Select(word => _grammar.Words[word]));

    /// <summary>Whole phrases with these words between two states, whose meanings differ; or null.</summary>
    /// <param name="needsSlots">Two phrases mean the same only if they have slots to show it.</param>
    public (int[], int[])? Complete(int from, int[] one, int[] other, int to, bool needsSlots = false)
    {
        int[] ending = [.. Follow(_toEnd, to, arc => arc.To)];
        foreach (int[] beginning in Beginnings(from))
        {
            (int[] a, int[] b) = ([.. beginning, .. one, .. ending], [.. beginning, .. other, .. ending]);
            if (!a.SequenceEqual(b) && !MeanTheSame(a, b, needsSlots))
            {
                return (a, b);
            }
        }

        return null;
    }

    private IEnumerable<int[]> Beginnings(int state) => state == 0
        ? [[]]
        : _entering[state].Take(MaxBeginnings).Select(
            last => (int[])[.. Follow(_fromStart, last.From, arc => arc.From).Reverse(), last.Word]);

    private bool MeanTheSame(int[] one, int[] other, bool needsSlots)
    {
        if (_grammar.Semantics is not SemanticGraph graph)
        {
            return false;
        }

        _work += (long)one.Length * _workPerMeantWord;
        Interpretation meaning = graph.Interpret(one, _grammar.Words)!;
        return (meaning.Slots.Count > 0 || !needsSlots) && meaning.Agrees(graph.Interpret(other, _grammar.Words));
    }

    /// <summary>For each state but the roots, the arc by which a search in breadth first came to it.</summary>
    private WordArc?[] ShortestPaths(int[] roots, ILookup<int, WordArc> arcs, Func<WordArc, int> across)
    {
        var paths = new WordArc?[_grammar.Acceptor.StateCount];
        HashSet<int> met = [.. roots];
        Queue<int> pending = new(roots);
        while (pending.TryDequeue(out int state))
        {
            foreach (WordArc arc in arcs[state].Where(arc => met.Add(across(arc))))
            {
                paths[across(arc)] = arc;
                pending.Enqueue(across(arc));
            }
        }

        return paths;
    }

    /// <summary>The words on the way from a state to a root of <see cref="ShortestPaths"/>.</summary>
    private IEnumerable<int> Follow(WordArc?[] paths, int state, Func<WordArc, int> across)
    {
        for (; paths[state] is WordArc arc; state = across(arc))
        {
            _work++;
            yield return arc.Word;
        }
    }
}
