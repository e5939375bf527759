using System.Runtime.InteropServices;
using Earshot.Acoustics;
using Earshot.Graph;
using Earshot.Noise;

namespace Earshot.Decoding;

/// <summary>
/// A frame-synchronous Viterbi beam search for words: start, advance, partial result, finish. It runs for any length of
/// time in fixed memory, as long as the settled words are fetched.
/// </summary>
internal sealed class ViterbiDecoder(DecodingGraph graph)
{
    /// <summary>Wider than any two paths can differ.</summary>
    public const int WidestBeamQ8 = Token.Infinity;

    /// <summary>
    /// Paths that still disagree with the best about a word this old are pruned. No utterance is long enough for that.
    /// </summary>
    public const int HorizonFrames = Utterance.MaxFrames;

    /// <summary>How often the horizon is enforced. More often settles words sooner, and takes longer.</summary>
    private const int HorizonIntervalFrames = 256;

    /// <summary>A power of two that spans the horizon, that interval and a word.</summary>
    private const int RingFrames = 4096;

    /// <summary>Beyond two for each graph state. More are collected less often, and take 28 bytes each.</summary>
    private const int SpareLinks = 1 << 14;

    private readonly Viterbi<Token> _viterbi = new(graph);
    private readonly WordLinkPool _links = new(2 * graph.StateCount + SpareLinks);

    /// <summary>A ring of the cost of pausing from the start until each recent frame.</summary>
    private readonly long[] _silenceCostsQ8 = new long[RingFrames];

    private readonly List<AlignedWord> _settled = new(64);
    private readonly List<AlignedWord> _partial = [];

    /// <summary>The best path's cost where its first settled word starts, and where its last one ends.</summary>
    private (long? StartQ8, long EndQ8) _spokenCosts;

    private int? _endFrame;

    /// <summary>No complete path is shorter.</summary>
    public int FewestFrames { get; } = graph.FramesToEnd[0];

    /// <summary>The next frame to be decoded. It wraps around, as a scorer's frame numbers do.</summary>
    public int Frame { get; private set; }

    /// <summary>Forgets all paths.</summary>
    /// <param name="beamQ8">A path this far behind the best is pruned.</param>
    /// <param name="endFrame">If given, paths that cannot be complete by this frame are pruned too.</param>
    public void Start(int beamQ8, int firstFrame = 0, int? endFrame = null)
    {
        _viterbi.Start(Token.Start with { WordFrame = firstFrame }, beamQ8);
        _links.Clear();
        _settled.Clear();
        (Frame, _endFrame, _spokenCosts) = (firstFrame, endFrame, default);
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
            _viterbi.Step(scorer, frame, wordCostsQ8, unchecked(_endFrame - Frame));
            RecordWords(frame);
            SilenceCostQ8(Frame) = _viterbi.GraphStates[0].CostQ8 + _viterbi.OffsetQ8;
            if (Frame % HorizonIntervalFrames == 0)
            {
                EnforceHorizon();
            }
        }
    }

    /// <summary>The words so far, by partial traceback. It changes no result, and is valid until the next.</summary>
    public PartialResult GetPartialResult()
    {
        Settle();
        _partial.Clear();
        _partial.AddRange(_settled);
        int settledCount = _settled.Count;
        _settled.Clear();
        _links.TraceBack(BestLink(), _partial);
        ReadOnlySpan<AlignedWord> words = CollectionsMarshal.AsSpan(_partial);
        return new PartialResult(words[..settledCount], words[settledCount..]);
    }

    /// <summary>Ends the search with the best path that is in the final state, or null if none is.</summary>
    public Hypothesis? Finish()
    {
        (Token silence, Token best) = (_viterbi.GraphStates[0], _viterbi.GraphStates[^1]);
        if (!best.IsAlive)
        {
            return null;
        }

        AddSettled(best.Link);
        return new([.. _settled], best.CostQ8 + _viterbi.OffsetQ8, best.MarginQ8, silence.CostQ8 - best.CostQ8)
        {
            SpokenCostQ8 = _spokenCosts.EndQ8 - _spokenCosts.StartQ8.GetValueOrDefault(),
        };
    }

    private ref long SilenceCostQ8(int frame) => ref _silenceCostsQ8[frame & (RingFrames - 1)];

    private void RecordWords(int frame)
    {
        if (_links.Room < _viterbi.ReachedStates.Length)
        {
            Settle();
        }

        foreach (int graphState in _viterbi.ReachedStates)
        {
            ref Token token = ref _viterbi.GraphStates[graphState];
            int word = _viterbi.ArrivalAt(graphState);
            if (word >= 0 && _links.Room == 0)
            {
                // Thousands of living paths share no history. One that cannot be traced back is pruned.
                token.CostQ8 = Token.Infinity;
            }
            else if (word >= 0)
            {
                var aligned = new AlignedWord(word, token.WordFrame, frame);
                token.Link = _links.Add(new WordLink(token.CostQ8 + _viterbi.OffsetQ8, aligned, token.Link));
            }

            token.WordFrame = word == Arc.Part ? token.WordFrame : Frame;
        }
    }

    private int BestLink()
    {
        Token best = Token.Start with { CostQ8 = Token.Infinity };
        foreach (int index in _viterbi.FindLiving())
        {
            best = _viterbi.Tokens[index].CostQ8 < best.CostQ8 ? _viterbi.Tokens[index] : best;
        }

        return best.Link;
    }

    private void EnforceHorizon()
    {
        int old = BestLink();
        while (old != Token.NoLink && unchecked(Frame - _links[old].Word.LastFrame) <= HorizonFrames)
        {
            old = _links[old].Previous;
        }

        if (old == Token.NoLink)
        {
            return;
        }

        foreach (int index in _viterbi.FindLiving())
        {
            ref Token token = ref _viterbi.Tokens[index];
            token.CostQ8 = _links.CommonAncestor(token.Link, old) == old ? token.CostQ8 : Token.Infinity;
        }

        Settle();
    }

    /// <summary>Partial traceback: the words that all living paths share are final, and need no more links.</summary>
    private void Settle()
    {
        ReadOnlySpan<int> living = _viterbi.FindLiving();
        int shared = living.IsEmpty ? Token.NoLink : _viterbi.Tokens[living[0]].Link;
        foreach (int index in living)
        {
            shared = _links.CommonAncestor(shared, _viterbi.Tokens[index].Link);
        }

        AddSettled(shared);
        _links.Collect(_viterbi.Tokens, living, shared);
    }

    private void AddSettled(int link)
    {
        int first = _settled.Count;
        _links.TraceBack(link, _settled);
        if (link != Token.NoLink)
        {
            _spokenCosts = (_spokenCosts.StartQ8 ?? SilenceCostQ8(_settled[first].FirstFrame), _links[link].CostQ8);
        }
    }
}
