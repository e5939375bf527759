using Earshot.Decoding;
using Earshot.Graph;
using Earshot.Tests.Reference;
using Earshot.Tools.Hmm;

namespace Earshot.Tests.Unit.Core.Decoding;

public class LatticeTests
{
    private const int BeamQ8 = 6000;

    private static readonly DecodingGraph Loop =
        new Topology(["a", "b", "c"], 2, isLoop: true).Graph([0.5f, 0.3f, 0.6f, 0.2f, 0.45f, 0.7f, 0.35f], 1);

    [Fact]
    public void The_readings_are_different_phrases_in_order_and_hold_nearly_all_that_an_exhaustive_search_finds()
    {
        GraphPath[] paths = [.. ReferenceSearch.Paths(Loop, 8).Where(path => path.Words.Length > 0)];
        (var random, int wanted, int found) = (new Random(1), 0, 0);
        for (int trial = 0; trial < 60; trial++)
        {
            var scorer = new TableScorer(8, (_, _) => random.Next(-3000, 3000));
            Dictionary<string, long> costsQ8 =
                paths.GroupBy(path => string.Join(' ', path.Words.Select(own => own.Word)))
                .ToDictionary(same => same.Key, same => same.Min(path => (long)path.CostQ8(scorer)));
            long bestQ8 = costsQ8.Values.Min();

            (string Text, int BehindQ8)[] readings = ReadingsOf(scorer, new(BeamQ8));

            Assert.Equal(bestQ8, costsQ8[readings[0].Text]);
            Assert.Equal(readings.OrderBy(own => own.BehindQ8).DistinctBy(own => own.Text), readings);
            Assert.All(readings, own => Assert.InRange(own.BehindQ8, costsQ8[own.Text] - bestQ8, BeamQ8));
            wanted += costsQ8.Values.Count(costQ8 => costQ8 - bestQ8 is > 0 and < BeamQ8 / 2);
            found += readings.Skip(1).Count(own => costsQ8[own.Text] - bestQ8 < BeamQ8 / 2);
        }

        // A path that loses inside an HMM, to one that entered it in another frame, leaves no link.
        Assert.InRange(found, 0.8 * wanted, wanted);
        Assert.InRange(wanted, 60, int.MaxValue);
    }

    [Fact]
    public void Collecting_often_changes_neither_the_words_nor_the_readings()
    {
        var random = new Random(2);
        var scorer = new TableScorer(400, (_, _) => random.Next(-3000, 3000));

        (string, int)[] roomy = ReadingsOf(scorer, new(BeamQ8 / 4, Links: 1 << 16));

        Assert.Equal(NBestList.Capacity, roomy.Length);
        Assert.Equal(roomy, ReadingsOf(scorer, new(BeamQ8 / 4, Links: 400)));
    }

    [Fact]
    public void Keeping_rivals_changes_no_result()
    {
        var random = new Random(3);
        var scorer = new TableScorer(3000, (_, _) => random.Next(-3000, 3000));

        Hypothesis plain = new ViterbiDecoder(Loop).Decode(scorer, 20_000)!;
        Hypothesis rich = new ViterbiDecoder(Loop, new(BeamQ8, KeepsArcs: true)).Decode(scorer, 20_000)!;

        Assert.Equal(plain.Words, rich.Words);
        Assert.Equal(plain, rich with { Words = plain.Words });
    }

    [Fact]
    public void A_limit_on_the_active_arcs_bounds_the_work_and_keeps_a_clear_winner()
    {
        const int Words = 1000, Frames = 60, Said = 234, Limit = 50;
        DecodingGraph graph =
            new Topology([.. Enumerable.Range(0, Words).Select(i => $"w{i}")], 1, false).Graph(null, 1);
        var random = new Random(4);
        TableScorer Scorer() =>
            new(Frames, (_, pdf) => pdf == Said + 1 ? 0 : pdf == 0 ? 5000 : random.Next(50, 400), Words + 1);
        (TableScorer free, TableScorer bound) = (Scorer(), Scorer());

        new ViterbiDecoder(graph).Decode(free, 20_000);
        Hypothesis found = new ViterbiDecoder(graph, new(MaxActiveArcs: Limit)).Decode(bound, 20_000)!;

        Assert.Equal(Said, Assert.Single(found.Words).Word);
        Assert.InRange(bound.CallCount, 1, free.CallCount / 3);
    }

    private static (string Text, int BehindQ8)[] ReadingsOf(TableScorer scorer, DecoderSettings settings)
    {
        (var decoder, var readings) = (new ViterbiDecoder(Loop, settings), new NBestList());
        Assert.NotNull(decoder.Decode(scorer, ViterbiDecoder.WidestBeamQ8));
        decoder.FillReadings(readings);
        return
        [
            .. Enumerable.Range(0, readings.Count)
                .Select(rank => (string.Join(' ', readings[rank].ToArray()), readings.BehindQ8(rank))),
        ];
    }
}
