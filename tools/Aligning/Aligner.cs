using Earshot.Acoustics;
using Earshot.Automata;
using Earshot.Compiling;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Noise;
using Earshot.Pronunciation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Aligning;

/// <summary>Forced alignment of transcribed clips to an acoustic model's states.</summary>
/// <param name="unknown">The pronunciations that stand for a word that the dictionary lacks.</param>
internal sealed class Aligner(IPhoneHmms hmms, Lexicon lexicon, int[][] unknown)
{
    private const int BeamQ8 = 200 * Fixed.OneQ8;

    /// <summary>Null if the clip is too long, or too short for its words.</summary>
    /// <param name="score">Gives the scorer of the clip's frames, with the margins of a stream.</param>
    public AlignedClip? Align(Clip clip, Func<IStateScorer> score)
    {
        int[][][] pronunciations =
            Array.ConvertAll(clip.Row.Words, word => lexicon.Find(word) is [_, ..] own ? own : unknown);
        int frameCount = clip.Samples.Length / Frames.Hop + 1;
        if (pronunciations.Any(ways => ways.Length == 0) || frameCount > Utterance.MaxFrames - Frames.PerSecond)
        {
            return null;
        }

        var sentence = new WordAcceptor(
            [.. pronunciations.Select((_, i) => new WordArc(i, i + 1, i))],
            [.. pronunciations.Select(_ => float.PositiveInfinity), 0]);
        DecodingGraph graph = SplitIntoStates(TriphoneExpansion.Expand(sentence, pronunciations, hmms, 1));
        if (new ViterbiDecoder(graph).Decode(score(), BeamQ8) is not Hypothesis path)
        {
            return null;
        }

        ushort[] states = [.. Enumerable.Repeat(hmms.Pause[0].Pdf, frameCount)];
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
