using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Earshot.Acoustics;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Decoding;

/// <summary>
/// The Viterbi recursion, as beam-pruned token passing over a <see cref="DecodingGraph"/>. It visits only the arcs that
/// hold a token, and keeps no history but what the tokens carry.
/// </summary>
internal sealed class Viterbi<TToken>(DecodingGraph graph)
    where TToken : struct, IToken<TToken>
{
    private const int Infinity = Token.Infinity;

    /// <summary>
    /// Costs are renormalised when the best is this far from zero, so they never overflow. It takes some seconds.
    /// </summary>
    private const int DriftLimitQ8 = 1 << 22;

    /// <summary>Histogram pruning narrows the beam in steps of this many to its width.</summary>
    private const int HistogramBins = 64;

    /// <summary>One for each HMM state, and then one for each graph state.</summary>
    private readonly TToken[] _tokens = NoTokens(graph.HmmStates.Length + graph.StateCount);

    /// <summary>A bit for each arc that has a living token, or is about to get one.</summary>
    private readonly ulong[] _activeArcs = new ulong[(graph.Arcs.Length + 63) / 64];

    /// <summary>The arcs whose last HMM states are alive, and the cost of leaving each.</summary>
    private readonly List<(int Arc, int CostQ8)> _exits = new(graph.Arcs.Length);

    /// <summary>The arcs that were advanced in the last frame, and the lowest cost in each.</summary>
    private readonly List<(int Arc, int CostQ8)> _advanced = new(graph.Arcs.Length);

    private readonly List<int> _reachedStates = new(graph.StateCount);
    private readonly List<int> _living = new(graph.HmmStates.Length + graph.StateCount);
    private readonly int[] _arrivals = new int[graph.StateCount];
    private int _beamQ8;

    /// <summary>The beam narrows in any frame in which more arcs than this are alive.</summary>
    public int MaxActiveArcs { get; set; } = int.MaxValue;

    /// <summary>A path that costs this much is pruned.</summary>
    private int _cutoffQ8;

    /// <summary>The tokens of the HMM states, and then those of the graph states.</summary>
    public Span<TToken> Tokens => _tokens;

    /// <summary>The paths that left an arc in the last frame.</summary>
    public Span<TToken> GraphStates
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _tokens.From(graph.HmmStates.Length);
    }

    /// <summary>The graph states that those paths reached.</summary>
    public ReadOnlySpan<int> ReachedStates => CollectionsMarshal.AsSpan(_reachedStates);

    /// <summary>What renormalisation has taken off the cost of every token.</summary>
    public long OffsetQ8 { get; private set; }

    /// <summary>
    /// Each path that left an arc in the last frame, best or not. One that was pruned costs infinity.
    /// </summary>
    public ReadOnlySpan<(int Arc, int CostQ8)> Exits => CollectionsMarshal.AsSpan(_exits);

    /// <summary>
    /// Every arc that holds a token, with the lowest cost in it, among others whose tokens have died.
    /// </summary>
    public ReadOnlySpan<(int Arc, int CostQ8)> ActiveArcs => CollectionsMarshal.AsSpan(_advanced);

    /// <summary>The arc by which the best path came to one of the <see cref="ReachedStates"/>.</summary>
    public int ArrivalAt(int graphState) => _arrivals[graphState];

    public Span<TToken> TokensOf(int arc) => _tokens.AsSpan(graph.FirstHmmStateOf(arc), graph.Arcs[arc].HmmStateCount);

    /// <summary>Forgets all paths, and puts one token in the start state.</summary>
    /// <param name="token">Its cost is zero.</param>
    /// <param name="beamQ8">A path this far behind the best is pruned.</param>
    public void Start(TToken token, int beamQ8)
    {
        foreach (int index in FindLiving())
        {
            _tokens[index].CostQ8 = Infinity;
        }

        _activeArcs.AsSpan().Clear();
        _advanced.Clear();
        _reachedStates.Clear();
        _reachedStates.Add(0);
        GraphStates[0] = token;
        (_beamQ8, _cutoffQ8, OffsetQ8) = (beamQ8, Math.Min(beamQ8, Infinity), 0);
    }

    /// <summary>Moves all paths on through one frame, and returns the lowest cost of an HMM state.</summary>
    /// <param name="scorer">It has the frame ready.</param>
    /// <param name="wordCostsQ8">If given, a further cost from 0 to 2¹⁶ for each word, paid as it ends.</param>
    /// <param name="framesLeft">If given, paths that need more frames to reach the final state are pruned.</param>
    public int Step(IStateScorer scorer, int frame, ReadOnlySpan<int> wordCostsQ8 = default, int? framesLeft = null)
    {
        EnterArcs();
        int bestQ8 = AdvanceArcs(scorer, frame);
        bestQ8 = framesLeft is int count ? PruneLatePaths(count) : bestQ8;
        int beamQ8 = _advanced.Count > MaxActiveArcs ? NarrowedBeamQ8(bestQ8, MaxActiveArcs) : _beamQ8;
        if (bestQ8 is < -DriftLimitQ8 or (> DriftLimitQ8 and < Infinity))
        {
            Renormalize(bestQ8);
            bestQ8 = 0;
        }

        _cutoffQ8 = Math.Min(bestQ8 + beamQ8, Infinity);
        LeaveArcs(wordCostsQ8);
        return bestQ8;
    }

    /// <summary>The places in <see cref="Tokens"/> of all living paths. It is valid until the next call.</summary>
    public ReadOnlySpan<int> FindLiving()
    {
        _living.Clear();
        for (int block = 0; block < _activeArcs.Length; block++)
        {
            for (ulong bits = _activeArcs[block]; bits != 0; bits &= bits - 1)
            {
                int arc = block * 64 + BitOperations.TrailingZeroCount(bits);
                AddLiving(graph.FirstHmmStateOf(arc), graph.Arcs[arc].HmmStateCount);
            }
        }

        foreach (int graphState in ReachedStates)
        {
            AddLiving(graph.HmmStates.Length + graphState, 1);
        }

        return CollectionsMarshal.AsSpan(_living);
    }

    private static TToken[] NoTokens(int count)
    {
        var tokens = new TToken[count];
        tokens.AsSpan().Fill(new TToken { CostQ8 = Infinity });
        return tokens;
    }

    /// <summary>An HMM state keeps its own path or takes the one before it, and emits. Returns its cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Move(
        ref TToken token, in HmmState state, ref TToken from, int enterQ8, IStateScorer scorer, int frame, int cutoffQ8)
    {
        int stayQ8 = token.CostQ8 + state.SelfLoopCostQ8;
        if (stayQ8 >= cutoffQ8 && enterQ8 >= cutoffQ8)
        {
            return token.CostQ8 = Infinity;
        }

        if (state.EntryPdf != state.Pdf)
        {
            token.CostQ8 = stayQ8 < cutoffQ8 ? stayQ8 + scorer.CostQ8(frame, state.Pdf) : Infinity;
            if (enterQ8 < cutoffQ8)
            {
                token.Offer(ref from, enterQ8 + scorer.CostQ8(frame, state.EntryPdf));
            }

            return token.CostQ8;
        }

        // Both paths pay the emission before they meet, so that nothing waits for the call.
        int emissionQ8 = scorer.CostQ8(frame, state.Pdf);
        token.CostQ8 = stayQ8 < cutoffQ8 ? stayQ8 + emissionQ8 : Infinity;
        if (enterQ8 < cutoffQ8)
        {
            token.Offer(ref from, enterQ8 + emissionQ8);
        }

        return token.CostQ8;
    }

    private void AddLiving(int first, int count)
    {
        for (int index = first; index < first + count; index++)
        {
            if (_tokens[index].CostQ8 < Infinity)
            {
                _living.Add(index);
            }
        }
    }

    /// <summary>Histogram pruning: the beam that holds about so many arcs.</summary>
    private int NarrowedBeamQ8(int bestQ8, int arcCount)
    {
        Span<int> counts = stackalloc int[HistogramBins + 1];
        int binQ8 = _beamQ8 / HistogramBins + 1, bins = 1;
        foreach ((_, int costQ8) in ActiveArcs)
        {
            counts[(int)Math.Clamp(((long)costQ8 - bestQ8) / binQ8, 0, HistogramBins)]++;
        }

        for (int kept = counts[0]; bins < HistogramBins && (kept += counts[bins]) <= arcCount;)
        {
            bins++;
        }

        return Math.Min(bins * binQ8, _beamQ8);
    }

    private void Renormalize(int bestQ8)
    {
        OffsetQ8 += bestQ8;
        foreach (ref (int Arc, int CostQ8) active in CollectionsMarshal.AsSpan(_advanced))
        {
            active.CostQ8 = active.CostQ8 < Infinity ? Math.Min(active.CostQ8 - bestQ8, Infinity) : Infinity;
        }

        foreach (int index in FindLiving())
        {
            _tokens[index].CostQ8 = Math.Min(_tokens[index].CostQ8 - bestQ8, Infinity);
        }
    }

    /// <summary>Returns the lowest cost of the paths that can still reach the final state.</summary>
    private int PruneLatePaths(int framesLeft)
    {
        int bestQ8 = Infinity;
        for (int block = 0; block < _activeArcs.Length; block++)
        {
            for (ulong bits = _activeArcs[block]; bits != 0; bits &= bits - 1)
            {
                int index = block * 64 + BitOperations.TrailingZeroCount(bits);
                Arc arc = graph.Arcs[index];
                Span<TToken> tokens = _tokens.AsSpan(graph.FirstHmmStateOf(index), arc.HmmStateCount);
                int lateCount = tokens.Length - 1 + graph.FramesToEnd[arc.To] - framesLeft;
                for (int i = 0; i < tokens.Length; i++)
                {
                    if (i >= lateCount)
                    {
                        bestQ8 = Fixed.Min(bestQ8, tokens[i].CostQ8);
                    }
                    else if (arc.To > 0)
                    {
                        // The opening pause stays, as the rival that says nothing.
                        tokens[i].CostQ8 = Infinity;
                    }
                }
            }
        }

        return bestQ8;
    }

    /// <summary>
    /// The pauses before and after the words are never pruned: they are cheap, and they carry the rivals that the
    /// confidence needs.
    /// </summary>
    private bool IsOutermost(int graphState) => graphState == 0 || graphState == _arrivals.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CutoffQ8(in Arc arc) => arc.Word == Arc.Pause && IsOutermost(arc.From) ? Infinity : _cutoffQ8;

    private void EnterArcs()
    {
        foreach (int graphState in ReachedStates)
        {
            int costQ8 = GraphStates[graphState].CostQ8;
            foreach (int index in graph.ArcsFrom(graphState))
            {
                ref readonly Arc arc = ref graph.Arcs.At(index);
                _activeArcs.At(index >> 6) |= (costQ8 + arc.CostQ8 < CutoffQ8(arc) ? 1UL : 0) << index;
            }
        }
    }

    /// <summary>Returns the lowest cost.</summary>
    private int AdvanceArcs(IStateScorer scorer, int frame)
    {
        int bestQ8 = Infinity;
        _exits.Clear();
        _advanced.Clear();
        for (int block = 0; block < _activeArcs.Length; block++)
        {
            for (ulong bits = _activeArcs[block]; bits != 0; bits &= bits - 1)
            {
                int index = block * 64 + BitOperations.TrailingZeroCount(bits);
                int ownQ8 = AdvanceArc(index, scorer, frame);
                _activeArcs[block] ^= (ownQ8 == Infinity ? 1UL : 0) << index;
                _advanced.Add((index, ownQ8));
                bestQ8 = Fixed.Min(bestQ8, ownQ8);
            }
        }

        return bestQ8;
    }

    /// <summary>Moves an arc's tokens on by one frame, last HMM state first so that it works in place.</summary>
    private int AdvanceArc(int index, IStateScorer scorer, int frame)
    {
        ref readonly Arc arc = ref graph.Arcs.At(index);
        Span<TToken> tokens = _tokens.From(graph.FirstHmmStateOf(index));
        ReadOnlySpan<HmmState> states = graph.HmmStates.From(graph.FirstHmmStateOf(index));
        (int cutoffQ8, int bestQ8) = (CutoffQ8(arc), Infinity);
        nint i = arc.HmmStateCount - 1;
        while (i > 0 && tokens.At(i).CostQ8 >= Infinity && tokens.At(i - 1).CostQ8 >= Infinity)
        {
            i--;
        }

        for (; i > 0; i--)
        {
            ref TToken source = ref tokens.At(i - 1);
            int enterQ8 = source.CostQ8 + states.At(i - 1).ForwardCostQ8;
            int ownQ8 = Move(ref tokens.At(i), states.At(i), ref source, enterQ8, scorer, frame, cutoffQ8);
            bestQ8 = Fixed.Min(bestQ8, ownQ8);
        }

        ref TToken entry = ref GraphStates.At(arc.From);
        int firstQ8 =
            Move(ref tokens.At(0), states.At(0), ref entry, entry.CostQ8 + arc.CostQ8, scorer, frame, cutoffQ8);
        if (tokens.At(arc.HmmStateCount - 1).CostQ8 < Infinity)
        {
            _exits.Add((index, Infinity));
        }

        return Fixed.Min(bestQ8, firstQ8);
    }

    private void LeaveArcs(ReadOnlySpan<int> wordCostsQ8)
    {
        Span<TToken> graphStates = GraphStates;
        foreach (int graphState in ReachedStates)
        {
            graphStates[graphState].CostQ8 = Infinity;
        }

        _reachedStates.Clear();
        foreach (ref (int Arc, int CostQ8) exit in CollectionsMarshal.AsSpan(_exits))
        {
            int index = exit.Arc;
            ref readonly Arc arc = ref graph.Arcs.At(index);
            int last = graph.FirstHmmStateOf(index + 1) - 1;
            int costQ8 = _tokens.At(last).CostQ8 + graph.HmmStates.At(last).ForwardCostQ8
                + (arc.Word < 0 || wordCostsQ8.IsEmpty ? 0 : wordCostsQ8[arc.Word]);
            if (costQ8 >= _cutoffQ8 && (costQ8 >= Infinity || !IsOutermost(arc.To)))
            {
                continue;
            }

            ref TToken reached = ref graphStates.At(arc.To);
            if (reached.CostQ8 >= Infinity)
            {
                _reachedStates.Add(arc.To);
            }

            exit.CostQ8 = costQ8;
            TToken token = _tokens.At(last);
            token.Leave(index, arc.Word);
            if (reached.Offer(ref token, costQ8))
            {
                _arrivals[arc.To] = index;
            }
        }
    }
}
