using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Graph;

namespace Earshot.Tests.Unit.Core.Decoding;

public class EndlessDecodingTests
{
    private const int HourFrames = 3600 * Frames.PerSecond;

    private static readonly int BeamQ8 = Model.BuiltIn.Search.BeamQ8;

    /// <summary>The built-in model's costs for each utterance of the drive, by frame and state.</summary>
    private static readonly int[][][] Utterances = ScoreDrive();

    /// <summary>The built-in model's words, any number of times.</summary>
    private static readonly DecodingGraph Loop = Looped(Model.BuiltIn.Graph);

    [Theory]
    [InlineData(0)]
    [InlineData(int.MaxValue - HourFrames / 2)]
    public void An_hour_in_one_search_takes_flat_memory_and_gives_the_words_of_its_pieces(int firstFrame)
    {
        (int[][] frames, List<AlignedWord> expected, long expectedCostQ8) = Pieces(HourFrames, firstFrame);
        (var decoder, var scorer, var random) = (new ViterbiDecoder(Loop), new RingScorer(firstFrame), new Random(2));
        var words = new List<AlignedWord>(expected.Count);
        (long allocated, int mostTentative) = (0, 0);

        decoder.Start(BeamQ8, firstFrame);
        for (int done = 0, count; done < frames.Length; done += count)
        {
            count = Math.Min(random.Next(RingScorer.Capacity + 1), frames.Length - done);
            scorer.Add(frames.AsSpan(done, count));
            long before = GC.GetAllocatedBytesForCurrentThread();
            decoder.Advance(scorer);
            PartialResult partial = decoder.GetPartialResult();
            words.AddRange(partial.Settled);
            if (done > 2 * ViterbiDecoder.HorizonFrames)
            {
                allocated += GC.GetAllocatedBytesForCurrentThread() - before;
                mostTentative = Math.Max(mostTentative, partial.Tentative.Length);
            }
        }

        Hypothesis last = decoder.Finish()!;

        Assert.InRange(expected.Count, 2000, 6000);
        Assert.Equal(expected, [.. words, .. last.Words]);
        Assert.InRange(expectedCostQ8, int.MaxValue, long.MaxValue);
        Assert.Equal(expectedCostQ8, last.CostQ8);
        Assert.Equal(0, allocated);
        Assert.InRange(mostTentative, 1, 3);
    }

    [Fact]
    public void Words_that_nobody_fetches_are_kept_for_the_end()
    {
        (int[][] frames, List<AlignedWord> expected, _) = Pieces(HourFrames / 10, 0);

        Assert.Equal(expected, new ViterbiDecoder(Loop).Decode(new TableScorer(frames), BeamQ8)!.Words);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(3 * ViterbiDecoder.HorizonFrames)]
    public void Asking_for_partial_results_changes_no_result(int frameCount)
    {
        // In pure chance the paths disagree for long, and the best one changes often.
        var random = new Random(3);
        int[] Frame() => [.. Enumerable.Range(0, Model.BuiltIn.Acoustics.StateCount).Select(_ => random.Next(9000))];
        var scorer = new TableScorer([.. Enumerable.Range(0, frameCount).Select(_ => Frame())]);
        var decoder = new ViterbiDecoder(Loop);
        Hypothesis expected = decoder.Decode(scorer, BeamQ8)!;
        List<AlignedWord> words = [];

        decoder.Start(BeamQ8);
        while (decoder.Frame < frameCount)
        {
            decoder.Advance(scorer, maxFrames: 1);
            words.AddRange(decoder.GetPartialResult().Settled);
        }

        Hypothesis last = decoder.Finish()!;

        Assert.Equal(frameCount > ViterbiDecoder.HorizonFrames, words.Count > 0);
        Assert.Equal(expected.Words, words.Concat(last.Words));
        Assert.Equal(expected, last with { Words = expected.Words });
    }

    [Fact]
    public void A_partial_result_has_each_word_soon_after_its_end()
    {
        (int[][] frames, List<AlignedWord> expected, _) = Pieces(1000, 0);
        (var decoder, var scorer) = (new ViterbiDecoder(Loop), new TableScorer(frames));
        decoder.Start(BeamQ8);
        Assert.True(decoder.GetPartialResult().Tentative.IsEmpty);

        for (int i = 0; i < expected.Count; i++)
        {
            decoder.Advance(scorer, expected[i].LastFrame + 15 - decoder.Frame);
            Assert.Equal(expected[..(i + 1)], decoder.GetPartialResult().Tentative.ToArray());
        }
    }

    [Fact]
    public void Paths_that_never_meet_are_decided_at_the_horizon()
    {
        // After its first word, each path stays in a state of its own. The second is a little worse for ever.
        var graph = new DecodingGraph(
            4,
            [new(0, 1, 0, 1, 0), new(0, 2, 1, 1, 1), new(1, 1, Arc.Pause, 1, 0), new(2, 2, Arc.Pause, 1, 0)],
            [new(0, 999, 0), new(0, 999, 0), new(0, 0, 0), new(0, 0, 0)]);
        var scorer = new TableScorer([.. Enumerable.Repeat<int[]>([100], 2 * ViterbiDecoder.HorizonFrames)]);
        var decoder = new ViterbiDecoder(graph);
        decoder.Start(BeamQ8);

        decoder.Advance(scorer, ViterbiDecoder.HorizonFrames);
        Assert.True(decoder.GetPartialResult().Settled.IsEmpty);
        decoder.Advance(scorer, 3 * Frames.PerSecond);
        Assert.Equal([new AlignedWord(0, 0, 0)], decoder.GetPartialResult().Settled.ToArray());
    }

    /// <summary>Utterances in a random order, and what each gives when it is decoded alone.</summary>
    private static (int[][] Frames, List<AlignedWord> Words, long CostQ8) Pieces(int frameCount, int firstFrame)
    {
        var decoder = new ViterbiDecoder(Loop);
        Hypothesis[] alone = [.. Utterances.Select(utterance => decoder.Decode(new TableScorer(utterance), BeamQ8)!)];
        (List<int[]> frames, List<AlignedWord> words, long costQ8) = ([], [], 0);
        for (var random = new Random(1); frames.Count < frameCount;)
        {
            (int piece, int start) = (random.Next(Utterances.Length), firstFrame + frames.Count);
            words.AddRange(alone[piece].Words.Select(word =>
                new AlignedWord(word.Word, start + word.FirstFrame, start + word.LastFrame)));
            frames.AddRange(Utterances[piece]);
            costQ8 += alone[piece].CostQ8;
        }

        return ([.. frames], words, costQ8);
    }

    private static int[][][] ScoreDrive()
    {
        List<int[][]> utterances = [];
        int[] states = [.. Enumerable.Range(0, Model.BuiltIn.Acoustics.StateCount)];
        var stream = new RecognitionStream(Model.BuiltIn)
        {
            Observe = decoded => utterances.Add(
            [
                .. from frame in Enumerable.Range(0, decoded.Scorer.FramesReady)
                   select Array.ConvertAll(states, state => decoded.Scorer.CostQ8(frame, state)),
            ]),
        };
        stream.Accept(Inputs.Drive);
        return [.. utterances];
    }

    private static DecodingGraph Looped(DecodingGraph graph)
    {
        int[] words = [.. graph.ArcsFrom(0).ToArray().Where(arc => graph.Arcs[arc].Word >= 0)];
        return new DecodingGraph(
            graph.StateCount,
            [.. graph.Arcs, .. words.Select(arc => graph.Arcs[arc] with { From = graph.StateCount - 1 })],
            [
                .. graph.HmmStates,
                .. words.SelectMany(arc =>
                    graph.HmmStates.Skip(graph.FirstHmmStateOf(arc)).Take(graph.Arcs[arc].HmmStateCount)),
            ]);
    }

    private sealed class TableScorer(int[][] costsQ8) : IStateScorer
    {
        public int FramesReady => costsQ8.Length;

        public int CostQ8(int frame, int state) => costsQ8[frame][state];
    }

    /// <summary>It keeps only its newest frames, as a streaming scorer does.</summary>
    private sealed class RingScorer(int firstFrame) : IStateScorer
    {
        public const int Capacity = 32;

        private readonly int[][] _costsQ8 = new int[Capacity][];

        public int FramesReady { get; private set; } = firstFrame;

        public void Add(ReadOnlySpan<int[]> frames)
        {
            foreach (int[] frame in frames)
            {
                _costsQ8[FramesReady++ & (Capacity - 1)] = frame;
            }
        }

        public int CostQ8(int frame, int state) => _costsQ8[frame & (Capacity - 1)][state];
    }
}
