using Earshot.Graph;

namespace Earshot.Tests.Unit.Core.Graph;

public class WakeGraphTests
{
    private const int WordCount = 2, LongestPhrase = 6;

    private static readonly int[][] Phrases =
    [
        .. Enumerable.Range(1, LongestPhrase).SelectMany(length => Enumerable.Range(0, 1 << length)
            .Select(bits => Enumerable.Range(0, length).Select(bit => bits >> bit & 1).ToArray())),
    ];

    [Fact]
    public void Any_graph_gains_exactly_its_phrases_after_the_wake_phrase_repeated()
    {
        var random = new Random(1);
        int tried = 0;
        for (int round = 0; round < 300; round++)
        {
            DecodingGraph graph = RandomGraph(random);
            foreach (int[] wake in Phrases.Where(phrase => phrase.Length <= 3 && graph.Allows(phrase)).Take(3))
            {
                bool IsExpected(int[] words) =>
                    graph.Allows(words) || (words.AsSpan().StartsWith(wake) && IsExpected(words[wake.Length..]));

                DecodingGraph built = WakeGraph.Build(graph, wake);
                Assert.Equal(Phrases.Where(IsExpected), Phrases.Where(built.Allows));
                tried++;
            }
        }

        Assert.InRange(tried, 300, 900);
    }

    [Fact]
    public void Only_the_wake_phrase_and_the_first_steps_are_copied_with_their_sounds_and_pauses()
    {
        // Words 0 and 1 share a first part. The phrases are "0 1" and "1".
        Arc[] arcs =
        [
            new(0, 0, Arc.Pause, 1, 0), new(0, 1, Arc.Part, 1, 1), new(1, 2, 0, 1, 2), new(2, 2, Arc.Pause, 1, 3),
            new(2, 3, 1, 1, 4), new(1, 3, 1, 1, 5), new(3, 3, Arc.Pause, 1, 6),
        ];
        var graph = new DecodingGraph(4, arcs, [.. arcs.Select(arc => new HmmState((ushort)arc.CostQ8, 0, 0))]);
        DecodingGraph built = WakeGraph.Build(graph, [0, 1]);

        Assert.Equal(4 + 3, built.StateCount);
        Assert.Equal(
            [0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 6], built.HmmStates.Select(hmmState => (int)hmmState.Pdf).Order());
        Assert.Equal(built.Arcs.Select(arc => arc.CostQ8), built.HmmStates.Select(hmmState => (int)hmmState.Pdf));
    }

    /// <summary>With loops, parts of words, dead ends, and several ways to say one thing.</summary>
    private static DecodingGraph RandomGraph(Random random)
    {
        int count = random.Next(2, 7);
        List<Arc> arcs = [.. Enumerable.Range(0, count).Select(at => new Arc(at, at, Arc.Pause, 1, 0))];
        for (int i = 0; i < 2 * count; i++)
        {
            int to = random.Next(1, count);
            int word = to < count - 1 && random.Next(3) == 0 ? Arc.Part : random.Next(WordCount);
            arcs.Add(new Arc(random.Next(count), to, word, 1, 0));
        }

        return new DecodingGraph(count, [.. arcs], new HmmState[arcs.Count]);
    }
}
