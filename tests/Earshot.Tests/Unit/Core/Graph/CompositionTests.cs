using Earshot.Graph;
using Earshot.Tests.Reference;
using Earshot.Tools.Hmm;

namespace Earshot.Tests.Unit.Core.Graph;

public class CompositionTests
{
    [Theory]
    [InlineData(new[] { 1 })]
    [InlineData(new[] { 0, 0 })]
    [InlineData(new[] { 1, 0, 1 })]
    public void A_restricted_graph_has_exactly_the_paths_that_say_the_phrase(int[] phrase)
    {
        DecodingGraph loop = new Topology(["a", "b"], 2, isLoop: true).Graph([0.5f, 0.3f, 0.6f, 0.2f, 0.45f], 1);
        IEnumerable<string> PathsOf(DecodingGraph graph, Func<int[], bool> isWanted) => ReferenceSearch.Paths(graph, 8)
            .Where(path => path.GraphState == graph.StateCount - 1)
            .Where(path => isWanted([.. path.Words.Select(word => word.Word)]))
            .Select(path => $"{string.Join(' ', path.States)} for {path.GraphCostQ8}")
            .Order();

        string[] expected = [.. PathsOf(loop, phrase.SequenceEqual)];

        Assert.NotEmpty(expected);
        Assert.Equal(expected, PathsOf(loop.Restrict(phrase), _ => true));
    }

    [Fact]
    public void A_lexical_tree_is_restricted_to_one_phrase()
    {
        Model model = Compiled.Of(Compiled.CarGrammar);
        int[][] phrases = [.. Compiled.CarPhrases.Append("set the fan to two").Select(model.Grammar.FindPhrase)!];
        DecodingGraph graph = model.Graph.Restrict(phrases[0]);

        Assert.Equal([true, false, false, false], phrases.Select(graph.Allows));
        Assert.InRange(graph.HmmStates.Length, 13, model.Graph.HmmStates.Length / 3);
    }
}
