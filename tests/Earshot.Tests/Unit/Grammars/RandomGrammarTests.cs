using Earshot.Automata;
using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Tests.Unit.Grammars;

public sealed class RandomGrammarTests : IDisposable
{
    private const int GrammarCount = 200;

    private static readonly string[] Phrases = [.. Enumerable.Range(1, 4).SelectMany(PhrasesOf)];

    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Phrases_costs_and_meanings_are_those_of_a_plain_matcher(bool hasWeights)
    {
        foreach ((RandomGrammar source, FiniteStateGrammar? grammar) in Samples(hasWeights))
        {
            foreach (string phrase in Phrases)
            {
                (Interpretation Meaning, double Cost)[] readings = [.. source.Readings(phrase.Split(' '))];
                double cost = grammar?.Cost(phrase) ?? double.PositiveInfinity;
                string? meaning = grammar?.Meaning(phrase);
                bool agrees = readings.Length == 0
                    ? double.IsInfinity(cost) && meaning is null
                    : Math.Abs(cost - readings.Min(reading => reading.Cost)) < 1e-3 && readings
                        .Take(source.RepeatsNothing ? readings.Length : 1)
                        .Any(reading => reading.Meaning.Describe() == meaning);
                Assert.True(agrees, $"\"{phrase}\" costs {cost} and means \"{meaning}\" in\n{source.Text}");
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Acceptors_keep_their_promises(bool hasWeights)
    {
        foreach (FiniteStateGrammar grammar in
            Samples(hasWeights).Select(sample => sample.Grammar).OfType<FiniteStateGrammar>())
        {
            (WordArc[] arcs, float[] endCosts) = grammar.Acceptor;
            int[] states = [.. Enumerable.Range(0, endCosts.Length)];
            Assert.Equal(arcs.OrderBy(arc => arc.From), arcs);
            Assert.All(arcs, arc => Assert.True(arc.To > 0 && arc.Cost >= 0 && (hasWeights || arc.Cost == 0)));
            Assert.Equal(float.PositiveInfinity, endCosts[0]);
            SemanticArc[] meant = grammar.Semantics!.Arcs;
            IEnumerable<int> awaitingItems = meant.Any(arc => arc.Kind == ArcKind.Void)
                ? meant.Where(arc => arc.Kind == ArcKind.Word).Select(arc => arc.Label)
                : [];
            Assert.Equal(
                Enumerable.Range(0, grammar.Words.Length), arcs.Select(arc => arc.Word).Union(awaitingItems).Order());
            Assert.Equal(states, Reach([0], [.. arcs.Select(arc => (arc.From, arc.To))]));
            Assert.Equal(states, Reach(
                states.Where(state => float.IsFinite(endCosts[state])), [.. arcs.Select(arc => (arc.To, arc.From))]));
        }
    }

    [Fact]
    public void Without_weights_acceptors_are_deterministic_and_minimal()
    {
        foreach (FiniteStateGrammar grammar in
            Samples(hasWeights: false).Select(sample => sample.Grammar).OfType<FiniteStateGrammar>())
        {
            Assert.True(grammar.IsDeterministic());

            // Moore's method: tell states apart by where their words lead, until that tells no more apart.
            ILookup<int, WordArc> arcs = grammar.Acceptor.Arcs.OrderBy(arc => arc.Word).ToLookup(arc => arc.From);
            int[] kinds = [0, .. grammar.Acceptor.EndCosts.Skip(1).Select(cost => float.IsFinite(cost) ? 1 : 2)];
            for (int count = 0; count < kinds.Distinct().Count();)
            {
                count = kinds.Distinct().Count();
                string[] futures = [.. kinds.Select(
                    (kind, state) => $"{kind} {string.Concat(arcs[state].Select(arc => (arc.Word, kinds[arc.To])))}")];
                kinds = Array.ConvertAll(futures, future => Array.IndexOf(futures, future));
            }

            Assert.Distinct(kinds);
        }
    }

    private static IEnumerable<string> PhrasesOf(int length) => length == 1
        ? RandomGrammar.Words
        : PhrasesOf(length - 1).SelectMany(_ => RandomGrammar.Words, (start, word) => $"{start} {word}");

    private static IEnumerable<int> Reach(IEnumerable<int> roots, (int From, int To)[] arcs)
    {
        HashSet<int> reached = [.. roots];
        for (int count = 0; count < reached.Count;)
        {
            count = reached.Count;
            reached.UnionWith([.. arcs.Where(arc => reached.Contains(arc.From)).Select(arc => arc.To)]);
        }

        return reached.Order();
    }

    /// <summary>The grammar is null where it was refused for allowing no phrase.</summary>
    private IEnumerable<(RandomGrammar Source, FiniteStateGrammar? Grammar)> Samples(bool hasWeights) =>
        Enumerable.Range(0, GrammarCount).Select(seed =>
        {
            var source = new RandomGrammar(seed, hasWeights);
            try
            {
                return (source, _bench.Read(source.Text));
            }
            catch (InputException fault) when (fault.Message.Contains("> allows ", StringComparison.Ordinal))
            {
                return (source, (FiniteStateGrammar?)null);
            }
        });
}
