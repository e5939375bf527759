namespace Earshot.Automata;

/// <summary>One word of a <see cref="WordAcceptor"/>.</summary>
/// <param name="Word">An index into the grammar's words.</param>
/// <param name="Cost">In nats, and not negative. It is zero unless the grammar has weights.</param>
internal readonly record struct WordArc(int From, int To, int Word, float Cost = 0);

/// <summary>
/// A weighted acceptor of the word sequences that may be said, in few states. Every arc reads a word and lies on some
/// path from state 0 to an ending. State 0 is no ending, and no arc leads back to it.
/// </summary>
/// <param name="Arcs">In the order of their first states.</param>
/// <param name="EndCosts">For each state, the cost of ending there; infinity where no phrase ends.</param>
internal sealed record WordAcceptor(WordArc[] Arcs, float[] EndCosts)
{
    public int StateCount => EndCosts.Length;

    public bool Accepts(IEnumerable<int> words) => words
        .Aggregate((int[])[0], (states, word) =>
            [.. Arcs.Where(arc => arc.Word == word && states.Contains(arc.From)).Select(arc => arc.To).Distinct()])
        .Any(state => float.IsFinite(EndCosts[state]));
}
