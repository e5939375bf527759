using Earshot.Automata;
using Earshot.Compiling;
using Earshot.Graph;
using Earshot.Pronunciation;
using Earshot.Readers;
using Earshot.Tools.Compiling;
using Earshot.Tools.Sphinx;

namespace Earshot.Tests.Unit.Grammars;

public sealed class TriphoneExpansionTests : IDisposable
{
    private const int MostWords = 3;

    private readonly Scratch _scratch = new();
    private readonly PhoneChains _chains;
    private readonly Lexicon _lexicon;

    public TriphoneExpansionTests()
    {
        _chains = new PhoneChains(PhoneModel.Read(new ToySphinx().Write(_scratch)), PathCosts.Listening);
        _lexicon = Lexicon.Read([_scratch["cmudict-toy.dict"]], ToySphinx.Names);
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("a")]
    [InlineData("ba | bak | bab | ka")]
    [InlineData("[a] (ba | ka) [a | bak]")]
    [InlineData("(a | ba | bak | ka | cah)+")]
    [InlineData("bab a* ka")]
    public void The_paths_are_exactly_the_phrases_with_each_phone_in_its_context(string rule)
    {
        (FiniteStateGrammar grammar, DecodingGraph graph) = Expand(rule);
        IEnumerable<string> expected = Phrases(grammar.Acceptor, 0, [])
            .SelectMany(words => Sayings(words, _lexicon.Pronounce(grammar)).Select(states => Show(words, states)));

        Assert.Equal(expected.Distinct().Order(), Paths(graph, 0, [], []).Distinct().Order());
    }

    [Fact]
    public void Words_that_start_alike_share_their_first_states()
    {
        int first = ToySphinx.StatesOf(new Triphone(ToySphinx.Silence, 1, 0, WordPlace.First))[0];
        Assert.Single(Expand("ba | bak | bab").Graph.HmmStates, hmmState => hmmState.Pdf == first);
    }

    [Fact]
    public void Optional_parts_add_to_the_size_and_do_not_multiply_it()
    {
        int SizeOf(int count) =>
            Expand(string.Concat(Enumerable.Repeat("ba [a | bak] ", count))).Graph.HmmStates.Length;
        Assert.Equal(SizeOf(20) - SizeOf(10), SizeOf(30) - SizeOf(20));
    }

    [Fact]
    public void A_weight_costs_the_log_of_its_ratio_to_the_largest()
    {
        DecodingGraph graph = Expand("/1/ ba | /4/ bak").Graph;
        int CostOf(int word) => graph.Arcs.Single(arc => arc.Word == word).CostQ8;
        Assert.Equal(Math.Log(4), (CostOf(0) - CostOf(1)) / 256.0, tolerance: 0.01);
    }

    [Theory]
    [InlineData("ba bak", 1)]
    [InlineData("ba (bak | bab | ka)", 3)]
    [InlineData("ba bak [ka]", 2)]
    public void A_word_costs_more_by_the_log_of_the_choices_around_it(string rule, int choices) => Assert.Equal(
        PathCosts.Listening.Word + PathCosts.Listening.Choice * Math.Log(choices),
        Expand(rule).Graph.Arcs.Where(arc => arc.Word == 1).Max(arc => arc.CostQ8) / 256.0,
        tolerance: 0.01);

    private static string Show(int[] words, IEnumerable<int> states) =>
        $"{string.Join(' ', words)}: {string.Join(' ', states)}";

    private static IEnumerable<int[]> Phrases(WordAcceptor acceptor, int state, int[] words) =>
        acceptor.Arcs.Where(arc => arc.From == state && words.Length < MostWords)
            .SelectMany(arc => Phrases(acceptor, arc.To, [.. words, arc.Word]))
            .Concat(float.IsFinite(acceptor.EndCosts[state]) ? [words] : []);

    /// <summary>The states of each pronunciation of each word, with and without silence between the words.</summary>
    private static IEnumerable<IEnumerable<int>> Sayings(int[] words, int[][][] pronunciations)
    {
        (int Phone, WordPlace Place)[] silence = [(ToySphinx.Silence, WordPlace.Alone)];
        IEnumerable<(int Phone, WordPlace Place)[]> sayings = [silence];
        foreach (int word in words)
        {
            sayings =
                from before in sayings
                from gap in new[] { silence, [] }
                from phones in pronunciations[word]
                select before.Concat(gap).Concat(phones.Select((phone, i) =>
                    (phone, (WordPlace)((i == 0 ? 1 : 0) + (i == phones.Length - 1 ? 2 : 0))))).ToArray();
        }

        return sayings.Select(saying => saying.Concat(silence).ToArray()).Select(all =>
            Enumerable.Range(0, all.Length).Where(i => all[i].Phone != ToySphinx.Silence).SelectMany(i =>
                ToySphinx.StatesOf(new Triphone(all[i - 1].Phone, all[i].Phone, all[i + 1].Phone, all[i].Place))));
    }

    private static IEnumerable<string> Paths(DecodingGraph graph, int graphState, int[] words, int[] states) =>
        graphState == graph.StateCount - 1
            ? [Show(words, states)]
            : from exit in graph.ArcsFrom(graphState).ToArray()
              let arc = graph.Arcs[exit]
              where arc.Word != Arc.Pause && words.Length < MostWords
              from path in Paths(
                  graph,
                  arc.To,
                  arc.Word == Arc.Part ? words : [.. words, arc.Word],
                  [.. states, .. graph.HmmStates.Skip(graph.FirstHmmStateOf(exit)).Take(arc.HmmStateCount)
                      .Select(hmmState => hmmState.Pdf)])
              select path;

    private (FiniteStateGrammar Grammar, DecodingGraph Graph) Expand(string rule)
    {
        FiniteStateGrammar grammar =
            GrammarFile.Read(_scratch.Write("toy.gram", $"public <toy> = {rule};"), Assert.Fail);
        return (grammar, TriphoneExpansion.Expand(grammar.Acceptor, _lexicon.Pronounce(grammar), _chains, 1));
    }
}
