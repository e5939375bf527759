using Earshot.Acoustics;
using Earshot.Graph;

namespace Earshot.Decoding;

/// <summary>
/// A frame-synchronous Viterbi beam search for words, which builds a lattice: start, advance, partial result, finish.
/// </summary>
internal sealed class ViterbiDecoder
{
    /// <summary>Wider than any two paths can differ.</summary>
    public const int WidestBeamQ8 = Token.Infinity;

    /// <summary>A power of two that spans the longest utterance.</summary>
    private const int RingFrames = 4096;

    private readonly DecodingGraph _graph;
    private readonly DecoderSettings _settings;

    /// <summary>A ring of the cost of pausing from the start until each recent frame.</summary>
    private readonly long[] _silenceCostsQ8 = new long[RingFrames];

    /// <summary>For each graph state, the last link of those that have lost there in this frame.</summary>
    private readonly int[] _rivals;

    private readonly List<LatticeLink> _path = new(64);
    private readonly List<AlignedWord> _words = new(64);
    private int? _endFrame;

    public ViterbiDecoder(DecodingGraph graph, DecoderSettings? settings = null)
    {
        (_graph, _settings) = (graph, settings ??= new());
        int stateCount = Math.Min(graph.StateCount, settings.MaxActiveArcs ?? int.MaxValue);
        Paths = new Viterbi<Token>(graph) { MaxActiveArcs = settings.MaxActiveArcs ?? int.MaxValue };
        Lattice = new Lattice(graph, 2 * stateCount + settings.Links, settings.LatticeBeamQ8);
        _rivals = new int[settings.LatticeBeamQ8 > 0 ? graph.StateCount : 0];
        _rivals.AsSpan().Fill(Token.NoLink);
    }

    public Viterbi<Token> Paths { get; }

    public Lattice Lattice { get; }

    /// <summary>No complete path is shorter.</summary>
    public int FewestFrames => _graph.FramesToEnd[0];

    /// <summary>The next frame to be decoded. It wraps around, as a scorer's frame numbers do.</summary>
    public int Frame { get; private set; }

    /// <summary>The best path that has said nothing.</summary>
    public ref Token Silent => ref Paths.GraphStates[0];

    /// <summary>The best path that has said a whole phrase, if it is alive.</summary>
    public ref Token Complete => ref Paths.GraphStates[^1];

    /// <summary>Forgets all paths.</summary>
    /// <param name="beamQ8">A path this far behind the best is pruned.</param>
    /// <param name="endFrame">If given, paths that cannot be complete by this frame are pruned too.</param>
    public void Start(int beamQ8, int firstFrame = 0, int? endFrame = null)
    {
        Paths.Start(Token.Start with { FirstFrame = firstFrame }, beamQ8);
        Lattice.Clear();
        (Frame, _endFrame) = (firstFrame, endFrame);
        SilenceCostQ8(firstFrame) = 0;
    }

    /// <summary>Decodes the frames that are ready.</summary>
    /// <param name="scorer">It need keep no frame before <see cref="Frame"/>.</param>
    /// <param name="wordCostsQ8">If given, a further cost from 0 to 2¹⁶ for each word, paid as it ends.</param>
    public void Advance(IStateScorer scorer, int maxFrames = int.MaxValue, ReadOnlySpan<int> wordCostsQ8 = default)
    {
        for (int count = Math.Min(unchecked(scorer.FramesReady - Frame), maxFrames); count > 0; count--)
        {
            int frame = Frame;
            Frame = unchecked(frame + 1);
            Paths.Step(scorer, frame, wordCostsQ8, unchecked(_endFrame - Frame));
            if (Lattice.Room < (_rivals.Length > 0 ? Paths.Exits.Length : Paths.ReachedStates.Length))
            {
                Lattice.Collect(Paths.Tokens, Paths.FindLiving());
            }

            if (_rivals.Length > 0)
            {
                RecordRivals(frame);
            }

            RecordArrivals(frame);
            SilenceCostQ8(Frame) = Silent.CostQ8 + Paths.OffsetQ8;
        }
    }

    /// <summary>The words that a path has finished. They are valid until the next call.</summary>
    public List<AlignedWord> WordsOf(in Token token)
    {
        Lattice.TraceBack(token.Link, _path);
        Lattice.Spell(_path, _words);
        return _words;
    }

    /// <summary>The readings of the path that is in the final state, which must be alive.</summary>
    public void FillReadings(NBestList readings) => readings.Fill(Lattice, Complete.Link, _settings.LatticeBeamQ8);

    /// <summary>The best path that is in the final state, or null if none is.</summary>
    public Hypothesis? Finish() => Complete is { IsAlive: true } best
        ? new([.. WordsOf(best)], best.CostQ8 + Paths.OffsetQ8, best.MarginQ8, Silent.CostQ8 - best.CostQ8)
        {
            SpokenCostQ8 = _path[^1].CostQ8 - SilenceCostQ8(_path[0].FirstFrame),
        }
        : null;

    private ref long SilenceCostQ8(int frame) => ref _silenceCostsQ8[frame & (RingFrames - 1)];

    private bool IsLinked(int word) => word >= 0 || (word == Arc.Part && _settings.KeepsArcs);

    /// <summary>
    /// Links the paths that have just lost in a graph state. One with the winner's words counts only if it brings the
    /// nearest rival, or the lattice would fill with alignments.
    /// </summary>
    private void RecordRivals(int frame)
    {
        foreach ((int index, int costQ8) in Paths.Exits)
        {
            ref readonly Arc arc = ref _graph.Arcs[index];
            ref Token winner = ref Paths.GraphStates[arc.To];
            if (costQ8 >= Token.Infinity || costQ8 - winner.CostQ8 >= _settings.LatticeBeamQ8
                || Paths.ArrivalAt(arc.To) == index || Lattice.Room <= Paths.ReachedStates.Length)
            {
                continue;
            }

            Token loser = Paths.TokensOf(index)[^1];
            loser.Leave(index, arc.Word);
            long rivalBehindQ8 = (long)costQ8 - winner.CostQ8 + loser.MarginQ8;
            if (loser.Words != winner.Words || rivalBehindQ8 <= Math.Min(winner.MarginQ8, _settings.LatticeBeamQ8))
            {
                _rivals[arc.To] = Link(loser with { CostQ8 = costQ8 }, index, frame, _rivals[arc.To]);
            }
        }
    }

    private void RecordArrivals(int frame)
    {
        foreach (int graphState in Paths.ReachedStates)
        {
            ref Token token = ref Paths.GraphStates[graphState];
            (int index, int rival) = (Paths.ArrivalAt(graphState), Token.NoLink);
            if (_rivals.Length > 0)
            {
                (rival, _rivals[graphState]) = (_rivals[graphState], Token.NoLink);
            }

            ref readonly Arc arc = ref _graph.Arcs[index];
            bool isLinked = IsLinked(arc.Word);
            if (isLinked && Lattice.Room == 0)
            {
                // Thousands of living paths share no history. One that cannot be traced back is pruned.
                token.CostQ8 = Token.Infinity;
            }
            else if (isLinked || rival != Token.NoLink)
            {
                token.Link = Link(token, index, frame, rival);
            }

            token.FirstFrame = isLinked || arc.Word == Arc.Pause ? Frame : token.FirstFrame;
            if (arc is { Word: Arc.Pause, HmmStateCount: 1 })
            {
                // The same path also stays in the pause, and wins the tie with itself there.
                ref Token staying = ref Paths.TokensOf(index)[0];
                (staying.Link, staying.FirstFrame) = (token.Link, token.FirstFrame);
            }
        }
    }

    private int Link(in Token token, int arc, int frame, int rival)
    {
        LatticeLink last = token.Link == Token.NoLink
            ? new() { PhraseFrame = token.FirstFrame, LastFrame = token.FirstFrame }
            : Lattice[token.Link];
        bool isLinked = IsLinked(_graph.Arcs[arc].Word);
        return Lattice.Add(new LatticeLink(
            token.CostQ8 + Paths.OffsetQ8,
            isLinked ? arc : LatticeLink.Junction,
            token.FirstFrame,
            isLinked ? frame : last.LastFrame,
            last.PhraseFrame,
            token.Link,
            rival));
    }
}
