using Earshot.Automata;
using Earshot.Pronunciation;
using Earshot.Semantics;

namespace Earshot.Tests.Unit.Grammars;

/// <summary>What tests ask of a grammar, in words and not in numbers.</summary>
internal static class Questions
{
    public static int[][][] Pronounce(this Lexicon lexicon, FiniteStateGrammar grammar) =>
        new Pronouncer(lexicon).Pronounce(grammar).Phones;

    /// <summary>All of up to so many words, sorted, with " | " between them.</summary>
    public static string Phrases(this FiniteStateGrammar grammar, int maxWords = 12)
    {
        IEnumerable<string> From(int state, string[] said) =>
        [
            .. float.IsFinite(grammar.Acceptor.EndCosts[state]) ? [string.Join(' ', said)] : Array.Empty<string>(),
            .. grammar.Acceptor.Arcs
                .Where(arc => arc.From == state && said.Length < maxWords)
                .SelectMany(arc => From(arc.To, [.. said, grammar.Words[arc.Word]])),
        ];

        return string.Join(" | ", From(0, []).Distinct().Order(StringComparer.Ordinal));
    }

    /// <summary>Of the cheapest path; infinity if there is none.</summary>
    public static double Cost(this FiniteStateGrammar grammar, string phrase)
    {
        double[] costs = [0, .. Enumerable.Repeat(double.PositiveInfinity, grammar.Acceptor.StateCount - 1)];
        foreach (int word in grammar.Numbers(phrase))
        {
            double[] next = Array.ConvertAll(costs, _ => double.PositiveInfinity);
            foreach (WordArc arc in grammar.Acceptor.Arcs.Where(arc => arc.Word == word))
            {
                next[arc.To] = Math.Min(next[arc.To], costs[arc.From] + arc.Cost);
            }

            costs = next;
        }

        return costs.Zip(grammar.Acceptor.EndCosts, (path, end) => path + end).Min();
    }

    public static bool Allows(this FiniteStateGrammar grammar, string phrase) => double.IsFinite(grammar.Cost(phrase));

    public static bool IsDeterministic(this FiniteStateGrammar grammar) =>
        grammar.Acceptor.Arcs.CountBy(arc => (arc.From, arc.Word)).All(arcs => arcs.Value == 1);

    /// <summary>"intent, slot=its words", with the slots sorted; null if the phrase is not allowed.</summary>
    public static string? Meaning(this FiniteStateGrammar grammar, string phrase) =>
        grammar.Semantics!.Interpret(grammar.Numbers(phrase), grammar.Words)?.Describe();

    public static string Describe(this Interpretation meaning) => string.Join(", ", meaning.Slots
        .Select(slot => $"{slot.Key}={slot.Value}")
        .Order(StringComparer.Ordinal)
        .Prepend(meaning.Intent));

    private static int[] Numbers(this FiniteStateGrammar grammar, string phrase) =>
        [.. phrase.Split(' ').Select(word => Array.IndexOf(grammar.Words, word))];
}
