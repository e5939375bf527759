using Earshot.Acoustics;
using Earshot.Acoustics.Tied;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Noise;
using Earshot.Tools.Compiling;
using Earshot.Tools.Corpus;
using Earshot.Tools.Grammars;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Bridging;

/// <summary>Forced alignment of transcribed clips to a phone model's states. It is for one thread.</summary>
/// <param name="acoustics">With all of the phone model's states.</param>
internal sealed class Aligner(FrontEnd frontEnd, TiedMixtureModel acoustics, PhoneChains chains, Lexicon lexicon)
{
    private const int BeamQ8 = 200 * Fixed.OneQ8;

    private readonly FeatureExtractor _extractor = new(frontEnd);
    private readonly IAcousticScorer _scorer = acoustics.CreateScorer(frontEnd.Math);

    /// <summary>What stands for a word that the dictionary lacks: any of the model's noises, twice.</summary>
    private readonly int[][] _unknown =
    [
        .. from each in chains.Phones.Phones.Index()
           where each.Item.IsFiller && each.Index != chains.Phones.Silence
           select new[] { each.Index, each.Index },
    ];

    /// <summary>
    /// The runs of words that the dictionary has. An unknown word blurs its neighbours' edges, so they go with it.
    /// </summary>
    public IEnumerable<AlignedClip> Align(Clip clip)
    {
        int[][][] ways = Array.ConvertAll(clip.Row.Words, lexicon.Find);
        if (Align(clip, Array.ConvertAll(ways, own => own.Length > 0 ? own : _unknown)) is not AlignedClip whole)
        {
            yield break;
        }

        for (int first = 0, word = 0; word <= ways.Length; word++)
        {
            if (word == ways.Length || ways.Take(word + 2).Skip(word - 1).Any(own => own.Length == 0))
            {
                if (word > first)
                {
                    yield return whole.Excerpt(first, word - first);
                }

                first = word + 1;
            }
        }
    }

    /// <summary>Null if the clip is too long, or too short for its words.</summary>
    private AlignedClip? Align(Clip clip, int[][][] pronunciations)
    {
        int frameCount = clip.Samples.Length / Frames.Hop + 1;
        if (pronunciations.Any(ways => ways.Length == 0) || frameCount > Utterance.MaxFrames - Frames.PerSecond)
        {
            return null;
        }

        var sentence = new WordAcceptor(
            [.. pronunciations.Select((_, i) => new WordArc(i, i + 1, i))],
            [.. pronunciations.Select(_ => float.PositiveInfinity), 0]);
        DecodingGraph graph = SplitIntoStates(TriphoneExpansion.Expand(sentence, pronunciations, chains, 1));
        _scorer.Load(_extractor.Extract(clip.Samples));
        if (new ViterbiDecoder(graph).Decode(_scorer, BeamQ8) is not Hypothesis path)
        {
            return null;
        }

        ushort[] states = [.. Enumerable.Repeat(chains.Pause[0].Pdf, frameCount)];
        List<Range> words = [];
        int? start = null;
        foreach ((int label, int firstFrame, int lastFrame) in path.Words)
        {
            (int first, int end) = (InClip(firstFrame), InClip(lastFrame + 1));
            states.AsSpan(first..end).Fill((ushort)(label >> 1));
            start ??= first;
            if ((label & 1) != 0)
            {
                words.Add(start.Value..end);
                start = null;
            }
        }

        return new AlignedClip(clip, states, [.. words]);

        int InClip(int frame) => Math.Clamp(frame - AlignedClip.FrameOffset, 0, frameCount);
    }

    /// <summary>
    /// The search reports only words, so each HMM state becomes one: twice its state, and one more if it ends a real
    /// word.
    /// </summary>
    private static DecodingGraph SplitIntoStates(DecodingGraph graph)
    {
        int end = graph.StateCount - 1 + graph.HmmStates.Length - graph.Arcs.Length;
        int Moved(int graphState) => graphState == graph.StateCount - 1 ? end : graphState;

        List<Arc> arcs = [];
        int spare = graph.StateCount - 1;
        foreach (Arc arc in graph.Arcs)
        {
            for (int left = arc.HmmStateCount, from = Moved(arc.From); left > 0; left--, from = arcs[^1].To)
            {
                int label = 2 * graph.HmmStates[arcs.Count].Pdf + (left == 1 && arc.Word >= 0 ? 1 : 0);
                arcs.Add(new Arc(
                    from,
                    left == 1 ? Moved(arc.To) : spare++,
                    arc.Word == Arc.Pause ? Arc.Pause : label,
                    1,
                    left == arc.HmmStateCount ? arc.CostQ8 : 0));
            }
        }

        return new DecodingGraph(end + 1, [.. arcs], graph.HmmStates);
    }
}
