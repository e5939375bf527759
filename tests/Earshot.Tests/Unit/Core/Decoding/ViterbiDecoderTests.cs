using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Graph;
using Earshot.Tests.Reference;
using Earshot.Tools.Hmm;

namespace Earshot.Tests.Unit.Core.Decoding;

public class ViterbiDecoderTests
{
    private const int FrameCount = 8;

    private static readonly float[] ForwardProbabilities = [0.5f, 0.3f, 0.6f, 0.2f, 0.45f, 0.7f, 0.35f];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_best_path_its_times_and_its_margin_are_those_of_an_exhaustive_search(bool isLoop)
    {
        DecodingGraph graph = Graph(isLoop);
        GraphPath[] paths = [.. ReferenceSearch.Paths(graph, FrameCount)];
        var search = new ViterbiDecoder(graph);
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            var scorer = new TableScorer(FrameCount, (_, _) => random.Next(-3000, 3000));
            GraphPath[] ranked = [.. paths.OrderBy(path => path.CostQ8(scorer))];
            GraphPath best = ranked.First(path => path.Words.Length > 0);

            Hypothesis? found = search.Decode(scorer, ViterbiDecoder.WidestBeamQ8);

            Assert.NotNull(found);
            Assert.Equal(best.CostQ8(scorer), found.CostQ8);
            Assert.Equal(best.Words, found.Words);
            Assert.Equal(ranked.First(path => path.Text != best.Text).CostQ8(scorer) - found.CostQ8, found.MarginQ8);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_further_cost_is_paid_for_each_time_that_its_word_is_said(bool isLoop)
    {
        DecodingGraph graph = Graph(isLoop);
        GraphPath[] paths = [.. ReferenceSearch.Paths(graph, FrameCount).Where(path => path.Words.Length > 0)];
        var search = new ViterbiDecoder(graph);
        var random = new Random(2);
        for (int trial = 0; trial < 20; trial++)
        {
            var scorer = new TableScorer(FrameCount, (_, _) => random.Next(-3000, 3000));
            int[] costsQ8 = [random.Next(9000), random.Next(9000), random.Next(9000)];

            Assert.Equal(
                paths.Min(path => path.CostQ8(scorer) + path.Words.Sum(word => costsQ8[word.Word])),
                search.Decode(scorer, ViterbiDecoder.WidestBeamQ8, costsQ8)!.CostQ8);
        }
    }

    [Fact]
    public void Words_that_share_their_start_are_found_as_if_they_did_not()
    {
        HmmState pause = new(0, 0, 0), shared = new(1, 90, 200), one = new(2, 50, 300), other = new(3, 120, 100);
        Arc[] pauses = [new(0, 0, Arc.Pause, 1, 0), new(2, 2, Arc.Pause, 1, 0)];
        var apart = new DecodingGraph(
            3,
            [.. pauses, new(0, 2, 0, 2, 70), new(0, 2, 1, 2, 0), new(2, 2, 0, 2, 70), new(2, 2, 1, 2, 0)],
            [pause, pause, shared, one, shared, other, shared, one, shared, other]);
        var tree = new DecodingGraph(
            3,
            [.. pauses, new(0, 1, Arc.Part, 1, 0), new(2, 1, Arc.Part, 1, 0),
            new(1, 2, 0, 1, 70), new(1, 2, 1, 1, 0)],
            [pause, pause, shared, shared, one, other]);
        var random = new Random(3);
        for (int trial = 0; trial < 100; trial++)
        {
            var scorer = new TableScorer(20, (_, _) => random.Next(-30_000, 30_000));
            Hypothesis expected = new ViterbiDecoder(apart).Decode(scorer, ViterbiDecoder.WidestBeamQ8)!;
            Hypothesis found = new ViterbiDecoder(tree).Decode(scorer, ViterbiDecoder.WidestBeamQ8)!;

            Assert.Equal(expected.Words, found.Words);
            Assert.Equal(expected.SpokenCostQ8, found.SpokenCostQ8);
            Assert.Equal((expected.CostQ8, expected.MarginQ8), (found.CostQ8, found.MarginQ8));
            int pausesQ8 = Enumerable.Range(0, 20)
                .Where(frame => frame < found.Words[0].FirstFrame || frame > found.Words[^1].LastFrame)
                .Sum(frame => scorer.CostQ8(frame, 0));
            Assert.Equal(found.CostQ8, pausesQ8 + found.SpokenCostQ8);
        }

        Assert.Equal((true, false), (tree.Allows([1, 0, 0]), tree.Allows([1, 2])));
    }

    [Fact]
    public void A_long_search_of_many_graph_states_outlasts_its_word_links()
    {
        // Every state is reached in nearly every frame, which makes ten times the links that are kept.
        const int WordCount = 100, Frames = 20 * WordCount;
        var graph = new DecodingGraph(
            WordCount + 1,
            [.. Enumerable.Range(0, WordCount).Select(word => new Arc(word, word + 1, word, 1, 0))],
            [.. Enumerable.Range(0, WordCount).Select(word => new HmmState((ushort)(word % 7), 0, 0))]);
        var scorer = new TableScorer(Frames, (frame, state) => state == frame / 20 % 7 ? 0 : 100);

        Assert.Equal(
            Enumerable.Range(0, WordCount).Select(word => new AlignedWord(word, 20 * word, 20 * word + 19)),
            new ViterbiDecoder(graph).Decode(scorer, ViterbiDecoder.WidestBeamQ8)!.Words);
    }

    [Fact]
    public void The_beam_spares_the_scorer_and_keeps_a_clear_winner()
    {
        int[] spoken = [0, 0, 3, 3, 4, 4, 0, 0];
        TableScorer wide = Spoken(), narrow = Spoken();
        var search = new ViterbiDecoder(Graph(isLoop: false));

        Assert.Equal([new AlignedWord(1, 2, 5)], search.Decode(wide, ViterbiDecoder.WidestBeamQ8)!.Words);
        Assert.Equal([new AlignedWord(1, 2, 5)], search.Decode(narrow, 2000)!.Words);
        Assert.InRange(narrow.CallCount, 1, wide.CallCount * 3 / 4);

        TableScorer Spoken() => new(FrameCount, (frame, state) => state == spoken[frame] ? 0 : 5000);
    }

    [Fact]
    public void Phrases_that_the_end_cuts_off_are_given_up_without_a_search_of_everything()
    {
        // The sounds fit a word that is too long for them. Of the many short ones, all but the first fit badly.
        const int ShortWords = 50;
        Arc[] arcs =
            [new(0, 1, 0, FrameCount + 1, 0), .. Enumerable.Range(1, ShortWords).Select(w => new Arc(0, 1, w, 2, 0))];
        HmmState[] hmmStates =
        [
            .. arcs.SelectMany(arc =>
                Enumerable.Repeat(new HmmState((ushort)Math.Min(arc.Word, 2), 0, 0), arc.HmmStateCount)),
        ];
        var scorer = new TableScorer(FrameCount, (_, state) => 5000 * state);

        Hypothesis? found = new ViterbiDecoder(new DecodingGraph(2, arcs, hmmStates)).Decode(scorer, 2000);

        Assert.Equal([new AlignedWord(1, 0, FrameCount - 1)], found!.Words);
        Assert.InRange(scorer.CallCount, 1, 4 * ShortWords);
    }

    [Fact]
    public void Silence_still_gives_a_word_but_with_a_negative_margin()
    {
        var scorer = new TableScorer(FrameCount, (_, state) => state == Topology.PauseState ? 0 : 5000);
        Hypothesis? found = new ViterbiDecoder(Graph(isLoop: false)).Decode(scorer, 100);
        Assert.NotNull(found);
        Assert.Single(found.Words);
        Assert.InRange(found.MarginQ8, -11_000, -10_000);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void An_utterance_shorter_than_any_word_gives_nothing(int frameCount) =>
        Assert.Null(
            new ViterbiDecoder(Graph(isLoop: true)).Decode(new TableScorer(frameCount, (_, _) => 0), 100));

    [Theory]
    [InlineData(IStateScorer.CostLimitQ8, IStateScorer.CostLimitQ8)]
    [InlineData(short.MinValue, IStateScorer.CostLimitQ8)]
    [InlineData(IStateScorer.CostLimitQ8, -IStateScorer.CostLimitQ8)]
    public void The_longest_utterance_at_the_extreme_costs_overflows_nothing(int pauseQ8, int wordQ8)
    {
        const int Longest = Earshot.Noise.Utterance.MaxFrames;
        var scorer = new TableScorer(Longest, (_, state) => state == Topology.PauseState ? pauseQ8 : wordQ8);
        Hypothesis? found = new ViterbiDecoder(Graph(isLoop: true)).Decode(scorer, ViterbiDecoder.WidestBeamQ8);
        Assert.NotNull(found);
        Assert.Equal(Math.Min(pauseQ8, wordQ8), (double)found.CostQ8 / Longest, tolerance: 200);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_graph_allows_several_words_only_if_it_loops(bool isLoop)
    {
        DecodingGraph graph = Graph(isLoop);
        Assert.Equal((false, true, isLoop), (graph.Allows([]), graph.Allows([2]), graph.Allows([2, 0, 2])));
    }

    private static DecodingGraph Graph(bool isLoop) =>
        new Topology(["a", "b", "c"], 2, isLoop).Graph(ForwardProbabilities, 1);
}
