using Earshot.Acoustics;
using Earshot.Background;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Streaming;

/// <summary>
/// The first pass: the grammar beside the background, with a phrase free to start in any step, and the endpointing
/// rules, by which the grammar says when one has ended.
/// </summary>
internal sealed class PhraseSearch
{
    /// <summary>
    /// For each step of speech that is left to the background. More finds phrases that are said badly, and sends more
    /// talk to the verifier.
    /// </summary>
    private const int BackgroundPenaltyQ8 = 192;

    /// <summary>The same where an utterance is forced to be a phrase. Less leaves out more of its ends.</summary>
    private const int ForcedPenaltyQ8 = 512;

    /// <summary>A speaker may drop a phrase and start another at this cost, however well the first was going.</summary>
    private const int RestartCostQ8 = 12 * Fixed.OneQ8;

    /// <summary>
    /// A path that leads the background by the first is waited for, as one word before a hesitation must be; with less,
    /// other words run together. One that leads by the second is clearly a command under way.
    /// </summary>
    private const int SlightLeadQ8 = Fixed.OneQ8, ClearLeadQ8 = 9 * Fixed.OneQ8;

    /// <summary>The background is a rival to every path, so a wider beam than this only takes longer.</summary>
    private const int ListeningBeamQ8 = 14 * Fixed.OneQ8;

    /// <summary>
    /// A whole phrase waits this long to be sure of its end. With the look-ahead, that is the least delay.
    /// </summary>
    private const int RipeSteps = 4;

    /// <summary>
    /// A rival this close behind a whole phrase is waited for, through a pause and while speech goes on.
    /// </summary>
    private const int CloseQ8 = 2 * Fixed.OneQ8, SpeakingCloseQ8 = 10 * Fixed.OneQ8;

    /// <summary>A phrase that is not whole waits for 2 s, and always half a second longer than one that is.</summary>
    private const int HesitationSteps = 67, ExtraHesitationSteps = 17;

    /// <summary>
    /// A phrase that has gone on for 27 s is ended, and any path dropped before the scores forget its start.
    /// </summary>
    private const int LongestSteps = 900, HorizonSteps = IStreamingScorer.RingSteps - 64;

    /// <summary>It bounds the work in a step. Fewer is faster in babble, and loses phrases of large grammars.</summary>
    private const int MaxActiveArcs = 1500;

    private readonly AcousticStream _stream;
    private readonly BackgroundScorer _scorer;
    private readonly DecodingGraph _graph;
    private readonly int _beamQ8;
    private readonly int _pauseSteps;
    private readonly int _hesitationSteps;

    /// <summary>The words of the last whole phrase that was seen to go on in some path.</summary>
    private uint? _extensibleWords;

    private int? _forcedEnd;
    private bool _isLed;

    /// <param name="graph">It has the background in its outer pauses.</param>
    /// <param name="pauseSteps">How long a whole phrase waits, if it could go on.</param>
    public PhraseSearch(
        AcousticStream stream, DecodingGraph graph, int silencePdf, int beamQ8, int latticeBeamQ8, int pauseSteps)
    {
        (_stream, _graph, _beamQ8, _pauseSteps) = (stream, graph, beamQ8, pauseSteps);
        _hesitationSteps = Math.Max(HesitationSteps, pauseSteps + ExtraHesitationSteps);
        _scorer = new BackgroundScorer(stream, silencePdf);
        int linkCount = (int)Math.Min(64L * graph.Arcs.Length, DecoderSettings.UsualLinks);
        Decoder = new ViterbiDecoder(graph, new(latticeBeamQ8, KeepsArcs: true, MaxActiveArcs, linkCount));
        FewestSteps = Decoder.FewestFrames;
    }

    public ViterbiDecoder Decoder { get; }

    public int FewestSteps { get; }

    /// <summary>The next to be searched.</summary>
    public int Step => Decoder.Frame;

    public bool IsForced => _forcedEnd is not null;

    /// <summary>A whole phrase waits for its end, or a path is on its way through one.</summary>
    public bool IsBusy => IsForced || HasPhrase || _isLed;

    /// <summary>The best path, if it is in a phrase and leads the background clearly.</summary>
    public Token? Leader { get; private set; }

    /// <summary>A whole phrase beats the background.</summary>
    public bool HasPhrase => Decoder.Complete.CostQ8 < Decoder.Silent.CostQ8;

    /// <summary>Forgets all paths, and listens from a step on.</summary>
    public void Start(int step) => Start(step, BackgroundPenaltyQ8, end: null);

    /// <summary>Drops the whole phrase, and the paths in the last phone of any. All others go on.</summary>
    public void Dismiss()
    {
        Decoder.Complete.CostQ8 = Token.Infinity;
        foreach ((int index, _) in Decoder.Paths.ActiveArcs)
        {
            ref readonly Arc arc = ref _graph.Arcs[index];
            Span<Token> tokens = arc.To == _graph.StateCount - 1 ? Decoder.Paths.TokensOf(index) : [];
            foreach (ref Token token in arc.Word == Arc.Pause || tokens.IsEmpty ? tokens : tokens[^1..])
            {
                token.CostQ8 = Token.Infinity;
            }
        }

        Leader = null;
    }

    /// <summary>Forgets all paths, and looks for the one phrase that fits some steps best.</summary>
    public void Force(int firstStep, int endStep) => Start(firstStep, ForcedPenaltyQ8, endStep);

    /// <summary>The same for all steps that are ready, and at once. Says whether a phrase fits in them.</summary>
    public bool ForceAll()
    {
        _scorer.PenaltyQ8 = ForcedPenaltyQ8;
        return Decoder.Decode(_scorer, _beamQ8) is not null;
    }

    /// <summary>
    /// Searches a step, and says whether the search has come to an end: its whole phrase, if any, is then to be taken,
    /// and the search started again or the phrase dismissed.
    /// </summary>
    public bool Advance()
    {
        Decoder.Advance(_scorer, maxFrames: 1);
        if (IsForced)
        {
            return Step == _forcedEnd;
        }

        Token best = Sweep();
        ref Token silent = ref Decoder.Silent;
        _isLed = best.CostQ8 <= silent.CostQ8 - SlightLeadQ8;
        Leader = best.CostQ8 <= silent.CostQ8 - ClearLeadQ8 ? best : null;
        bool hasEnded = HasPhrase && HasEnded(best);
        silent.CostQ8 = Math.Min(silent.CostQ8, best.CostQ8 + RestartCostQ8);
        return hasEnded;
    }

    private void Start(int step, int penaltyQ8, int? end)
    {
        (_scorer.PenaltyQ8, _forcedEnd, _extensibleWords, Leader, _isLed) = (penaltyQ8, end, null, null, false);
        Decoder.Start(end is null ? Math.Min(_beamQ8, ListeningBeamQ8) : _beamQ8, step, end);
    }

    /// <summary>Drops the paths that have paused too long or are too old, and returns the best of the rest.</summary>
    private Token Sweep()
    {
        Token best = Decoder.Silent;
        foreach ((int arc, int costQ8) in Decoder.Paths.ActiveArcs)
        {
            if (costQ8 >= Token.Infinity || _graph.Arcs[arc].To == 0)
            {
                continue;
            }

            foreach (ref Token token in Decoder.Paths.TokensOf(arc))
            {
                token.CostQ8 = token.IsAlive && !IsStale(token) ? token.CostQ8 : Token.Infinity;
                best = token.CostQ8 < best.CostQ8 ? token : best;
            }
        }

        foreach (int graphState in Decoder.Paths.ReachedStates)
        {
            ref Token token = ref Decoder.Paths.GraphStates[graphState];
            token.CostQ8 = token.IsAlive && !IsStale(token) ? token.CostQ8 : Token.Infinity;
        }

        return best;
    }

    private bool IsStale(in Token token) => Step - PhraseStepOf(token) > HorizonSteps
        || (_stream[Step - 1].SilentSteps > _hesitationSteps && PhraseStepOf(token) < Step - _hesitationSteps)
        || (token.Link != Token.NoLink && token.FirstFrame - Decoder.Lattice[token.Link].LastFrame > _hesitationSteps);

    private int PhraseStepOf(in Token token) =>
        token.Link == Token.NoLink ? token.FirstFrame : Decoder.Lattice[token.Link].PhraseFrame;

    private bool HasEnded(in Token best)
    {
        ref readonly Token whole = ref Decoder.Complete;
        ref readonly LatticeLink end = ref Decoder.Lattice[whole.Link];
        int waited = Step - 1 - end.LastFrame;
        if (PhraseStepOf(best) > end.LastFrame || Step - end.PhraseFrame >= LongestSteps
            || waited >= _hesitationSteps - 1)
        {
            return true;
        }

        (int pausingQ8, int rivalQ8) = Contenders(whole, end.LastFrame);
        bool mayGoOn = _extensibleWords == whole.Words;
        if (waited < RipeSteps || (mayGoOn && waited < _pauseSteps))
        {
            return false;
        }

        int closeQ8 = mayGoOn && _stream[Step - 1].IsSpeech ? SpeakingCloseQ8 : waited < _pauseSteps ? CloseQ8 : 0;
        return rivalQ8 >= Math.Min(whole.CostQ8, pausingQ8) + closeQ8;
    }

    /// <summary>
    /// The lowest costs of the paths that overlap a whole phrase and are not whole: of those that pause after the very
    /// same words, and of all others.
    /// </summary>
    private (int PausingQ8, int RivalQ8) Contenders(in Token whole, int lastStep)
    {
        (int pausingQ8, int rivalQ8) = (Token.Infinity, Token.Infinity);
        foreach ((int index, _) in Decoder.Paths.ActiveArcs)
        {
            ref readonly Arc arc = ref _graph.Arcs[index];
            if (arc.Word == Arc.Pause && (arc.From == 0 || arc.From == _graph.StateCount - 1))
            {
                continue;
            }

            // A path in a phrase's very last phone has offered itself as whole already.
            Span<Token> tokens = Decoder.Paths.TokensOf(index);
            foreach (ref readonly Token token in arc.To == _graph.StateCount - 1 ? tokens[..^1] : tokens)
            {
                if (!token.IsAlive || PhraseStepOf(token) > lastStep)
                {
                    continue;
                }

                bool goesOn = token.Words == whole.Words;
                _extensibleWords = goesOn ? whole.Words : _extensibleWords;
                ref int lowestQ8 = ref goesOn && arc.Word == Arc.Pause ? ref pausingQ8 : ref rivalQ8;
                lowestQ8 = Math.Min(lowestQ8, token.CostQ8);
            }
        }

        return (pausingQ8, rivalQ8);
    }
}
