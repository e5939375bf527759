using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Earshot.Acoustics;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Decoding;

/// <summary>Beam-pruned token passing over a word graph. It visits only the edges that hold a token.</summary>
internal sealed class ViterbiDecoder
{
    /// <summary>Wider than any two paths can differ.</summary>
    public const int WidestBeamQ8 = Token.Infinity;

    /// <summary>Beyond two for each junction. More are collected less often, and take 24 bytes each.</summary>
    private const int SpareTraces = 1 << 14;

    private readonly DecodingGraph _graph;

    /// <summary>One for each node, and then one for each junction.</summary>
    private readonly Token[] _tokens;

    /// <summary>A bit for each edge that has a living token, or is about to get one.</summary>
    private readonly ulong[] _activeEdges;

    /// <summary>The edges whose last nodes are alive.</summary>
    private readonly List<int> _ending;

    private readonly List<int> _reachedJunctions;

    /// <summary>The <see cref="Arc.Word"/> with which the best path has just reached each junction.</summary>
    private readonly int[] _arrivals;

    /// <summary>The cost of pausing from the start until each frame.</summary>
    private readonly int[] _silenceCostsQ8;

    private readonly int[] _framesToEnd;
    private readonly WordLinkPool _traces;

    /// <summary>A path that costs this much is dropped.</summary>
    private int _limitQ8;

    public ViterbiDecoder(DecodingGraph graph, int frameCapacity)
    {
        _graph = graph;
        _tokens = new Token[graph.HmmStates.Length + graph.StateCount];
        _tokens.AsSpan().Fill(Token.None);
        _activeEdges = new ulong[(graph.Arcs.Length + 63) / 64];
        _ending = new List<int>(graph.Arcs.Length);
        _reachedJunctions = new List<int>(graph.StateCount);
        _arrivals = new int[graph.StateCount];
        _silenceCostsQ8 = new int[frameCapacity + 1];
        _framesToEnd = Distances.FramesToEnd(graph);
        _traces = new WordLinkPool(
            (int)Math.Min((frameCapacity + 1L) * graph.StateCount, 2 * graph.StateCount + SpareTraces));
    }

    private Span<Token> Junctions
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _tokens.From(_graph.HmmStates.Length);
    }

    /// <summary>The best path, or null if the utterance is too short for any.</summary>
    /// <param name="scorer">The utterance.</param>
    /// <param name="beamQ8">A path this far behind the best is dropped.</param>
    /// <param name="wordCostsQ8">If given, a further cost from 0 to 2¹⁶ for each word, paid as it ends.</param>
    /// <param name="frames">If given, only these are searched, unless no path fits them.</param>
    public Hypothesis? Decode(
        IStateScorer scorer, int beamQ8, ReadOnlySpan<int> wordCostsQ8 = default, Range? frames = null)
    {
        if (scorer.FrameCount < _framesToEnd[0])
        {
            return null;
        }

        Run(scorer, frames ?? .., beamQ8, wordCostsQ8, mustEnd: false);
        if (!Junctions[^1].IsAlive)
        {
            // In noise or other speech, the beam can hold nothing but phrases that are cut off by the end.
            Run(scorer, .., beamQ8, wordCostsQ8, mustEnd: true);
        }

        if (!Junctions[^1].IsAlive)
        {
            // A single step can cost more than the beam.
            Run(scorer, .., WidestBeamQ8, wordCostsQ8, mustEnd: true);
        }

        return Junctions[^1].IsAlive ? TraceBack(Junctions[^1]) : null;
    }

    /// <summary>Forgets all paths, for a search that is taken one <see cref="Step"/> at a time.</summary>
    public void Start(int beamQ8)
    {
        _limitQ8 = Math.Min(beamQ8, Token.Infinity);
        for (int block = 0; block < _activeEdges.Length; block++)
        {
            for (ref ulong bits = ref _activeEdges[block]; bits != 0; bits &= bits - 1)
            {
                NodesOf(block * 64 + BitOperations.TrailingZeroCount(bits)).Fill(Token.None);
            }
        }

        ClearJunctions();
        Junctions[0] = Token.Start;
        _reachedJunctions.Add(0);
        _traces.Clear();
    }

    /// <summary>Moves all paths on through one frame. The arguments are those of <see cref="Decode"/>.</summary>
    public void Step(IStateScorer scorer, int frame, int beamQ8) => Hear(scorer, frame, beamQ8, [], mustEnd: false);

    /// <summary>Writes the cost of the best path that is now in each state, or <see cref="Token.Infinity"/>.</summary>
    public void FindStateCosts(Span<int> costsQ8)
    {
        costsQ8.Fill(Token.Infinity);
        for (int hmmState = 0; hmmState < _graph.HmmStates.Length; hmmState++)
        {
            ref int costQ8 = ref costsQ8[_graph.HmmStates[hmmState].Pdf];
            costQ8 = Math.Min(costQ8, _tokens[hmmState].CostQ8);
        }
    }

    private void Run(IStateScorer scorer, Range frames, int beamQ8, ReadOnlySpan<int> wordCostsQ8, bool mustEnd)
    {
        (int first, int count) = frames.GetOffsetAndLength(scorer.FrameCount);
        Start(beamQ8);
        (Junctions[0].WordFrame, _silenceCostsQ8[first]) = (first, 0);
        for (int frame = first; frame < first + count; frame++)
        {
            Hear(scorer, frame, beamQ8, wordCostsQ8, mustEnd);
        }
    }

    private void Hear(IStateScorer scorer, int frame, int beamQ8, ReadOnlySpan<int> wordCostsQ8, bool mustEnd)
    {
        EnterEdges(_limitQ8);
        int bestQ8 = AdvanceEdges(scorer, frame, _limitQ8);
        bestQ8 = mustEnd ? DropLatePaths(scorer.FrameCount - 1 - frame) : bestQ8;
        _limitQ8 = Math.Min(bestQ8 + beamQ8, Token.Infinity);
        LeaveEdges(_limitQ8, wordCostsQ8);
        RecordWords(frame);
        _silenceCostsQ8[frame + 1] = Junctions[0].CostQ8;
    }

    /// <summary>Drops the paths that can no longer reach the end, and returns the lowest cost of the others.</summary>
    private int DropLatePaths(int framesLeft)
    {
        int bestQ8 = Token.Infinity;
        for (int block = 0; block < _activeEdges.Length; block++)
        {
            for (ulong bits = _activeEdges[block]; bits != 0; bits &= bits - 1)
            {
                int index = block * 64 + BitOperations.TrailingZeroCount(bits);
                Span<Token> tokens = NodesOf(index);
                int lateCount = tokens.Length - 1 + _framesToEnd[_graph.Arcs[index].To] - framesLeft;
                for (int i = 0; i < tokens.Length; i++)
                {
                    if (i >= lateCount)
                    {
                        bestQ8 = Fixed.Min(bestQ8, tokens[i].CostQ8);
                    }
                    else if (_graph.Arcs[index].To > 0)
                    {
                        // The opening pause stays, as the rival that says nothing.
                        tokens[i].CostQ8 = Token.Infinity;
                    }
                }
            }
        }

        return bestQ8;
    }

    private Span<Token> NodesOf(int arc) => _tokens.AsSpan(_graph.FirstHmmStateOf(arc), _graph.Arcs[arc].HmmStateCount);

    /// <summary>
    /// The pauses before and after the words are never pruned: they are cheap, and they carry the rivals that the
    /// confidence needs.
    /// </summary>
    private bool IsOutermost(int graphState) => graphState == 0 || graphState == _graph.StateCount - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LimitOf(in Arc arc, int limitQ8) =>
        arc.Word == Arc.Pause && IsOutermost(arc.From) ? Token.Infinity : limitQ8;

    private void EnterEdges(int limitQ8)
    {
        foreach (int graphState in CollectionsMarshal.AsSpan(_reachedJunctions))
        {
            int costQ8 = Junctions[graphState].CostQ8;
            foreach (int index in _graph.ArcsFrom(graphState))
            {
                ref readonly Arc arc = ref _graph.Arcs[index];
                _activeEdges[index >> 6] |= (costQ8 + arc.CostQ8 < LimitOf(arc, limitQ8) ? 1UL : 0) << index;
            }
        }
    }

    /// <summary>Returns the lowest cost.</summary>
    private int AdvanceEdges(IStateScorer scorer, int frame, int limitQ8)
    {
        int bestQ8 = Token.Infinity;
        _ending.Clear();
        for (int block = 0; block < _activeEdges.Length; block++)
        {
            for (ulong bits = _activeEdges[block]; bits != 0; bits &= bits - 1)
            {
                int index = block * 64 + BitOperations.TrailingZeroCount(bits);
                int ownQ8 = Advance(index, scorer, frame, limitQ8);
                _activeEdges[block] ^= (ownQ8 == Token.Infinity ? 1UL : 0) << index;
                bestQ8 = Fixed.Min(bestQ8, ownQ8);
            }
        }

        return bestQ8;
    }

    /// <summary>Moves an edge's tokens on by one frame, last node first so that it works in place.</summary>
    private int Advance(int index, IStateScorer scorer, int frame, int limitQ8)
    {
        ref readonly Arc arc = ref _graph.Arcs[index];
        Span<Token> tokens = _tokens.From(_graph.FirstHmmStateOf(index));
        ReadOnlySpan<HmmState> hmmStates = _graph.HmmStates.From(_graph.FirstHmmStateOf(index));
        limitQ8 = LimitOf(arc, limitQ8);
        nint i = arc.HmmStateCount - 1;
        while (i > 0 && !tokens.At(i).IsAlive && !tokens.At(i - 1).IsAlive)
        {
            i--;
        }

        int bestQ8 = Token.Infinity;
        for (; i > 0; i--)
        {
            ref readonly Token source = ref tokens.At(i - 1);
            int enterQ8 = source.CostQ8 + hmmStates.At(i - 1).ForwardCostQ8;
            bestQ8 = Fixed.Min(bestQ8, Move(ref tokens.At(i), hmmStates.At(i), source, enterQ8, scorer, frame, limitQ8));
        }

        ref readonly Token entry = ref _tokens[_graph.HmmStates.Length + arc.From];
        bestQ8 = Fixed.Min(
            bestQ8, Move(ref tokens.At(0), hmmStates.At(0), entry, entry.CostQ8 + arc.CostQ8, scorer, frame, limitQ8));
        if (tokens.At(arc.HmmStateCount - 1).IsAlive)
        {
            _ending.Add(index);
        }

        return bestQ8;
    }

    /// <summary>A node keeps its own path or takes the one before it, and hears the frame. Returns its cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Move(
        ref Token token, in HmmState hmmState, in Token source, int enterQ8, IStateScorer scorer, int frame, int limitQ8)
    {
        int stayQ8 = token.CostQ8 + hmmState.SelfLoopCostQ8;
        token.CostQ8 = stayQ8 < limitQ8 ? stayQ8 : Token.Infinity;
        if (enterQ8 < limitQ8)
        {
            token.Offer(source, enterQ8);
        }

        return token.IsAlive ? token.CostQ8 += scorer.CostQ8(frame, hmmState.Pdf) : Token.Infinity;
    }

    private void LeaveEdges(int limitQ8, ReadOnlySpan<int> wordCostsQ8)
    {
        ClearJunctions();
        foreach (int index in CollectionsMarshal.AsSpan(_ending))
        {
            ref readonly Arc arc = ref _graph.Arcs[index];
            int lastNode = _graph.FirstHmmStateOf(index) + arc.HmmStateCount - 1;
            int costQ8 = _tokens.At(lastNode).CostQ8 + _graph.HmmStates.At(lastNode).ForwardCostQ8
                + (arc.Word < 0 || wordCostsQ8.IsEmpty ? 0 : wordCostsQ8[arc.Word]);
            if (costQ8 >= limitQ8 && (costQ8 >= Token.Infinity || !IsOutermost(arc.To)))
            {
                continue;
            }

            Token token = _tokens.At(lastNode);
            if (arc.Word >= 0)
            {
                token.FinishWord(arc.Word);
            }

            ref Token graphState = ref Junctions[arc.To];
            if (!graphState.IsAlive)
            {
                _reachedJunctions.Add(arc.To);
            }

            if (graphState.Offer(token, costQ8))
            {
                _arrivals[arc.To] = arc.Word;
            }
        }
    }

    private void ClearJunctions()
    {
        foreach (int graphState in CollectionsMarshal.AsSpan(_reachedJunctions))
        {
            Junctions[graphState] = Token.None;
        }

        _reachedJunctions.Clear();
    }

    private void RecordWords(int frame)
    {
        if (_traces.Room < _reachedJunctions.Count)
        {
            _traces.Collect(_tokens);
        }

        foreach (int graphState in CollectionsMarshal.AsSpan(_reachedJunctions))
        {
            ref Token token = ref Junctions[graphState];
            int word = _arrivals[graphState];
            if (word >= 0 && _traces.Room == 0)
            {
                // Thousands of living paths share no history. One that cannot be told is pruned.
                token = Token.None;
            }
            else if (word >= 0)
            {
                var heard = new AlignedWord(word, token.WordFrame, frame);
                token.Link = _traces.Add(new WordLink(heard, token.CostQ8, token.Link));
            }

            token.WordFrame = word == Arc.Part ? token.WordFrame : frame + 1;
        }
    }

    private Hypothesis TraceBack(Token best)
    {
        int count = 0;
        for (int index = best.Link; index != Token.NoLink; index = _traces[index].Previous)
        {
            count++;
        }

        var words = new AlignedWord[count];
        for (int index = best.Link; index != Token.NoLink; index = _traces[index].Previous)
        {
            words[--count] = _traces[index].Word;
        }

        return new Hypothesis(words, best.CostQ8, best.MarginQ8, Junctions[0].CostQ8 - best.CostQ8)
        {
            SpokenCostQ8 = _traces[best.Link].CostQ8 - _silenceCostsQ8[words[0].FirstFrame],
        };
    }
}
