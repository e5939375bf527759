using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Graph;

namespace Earshot.Background;

/// <summary>What a stream's speech has turned out to be.</summary>
internal enum SpeechRole : byte
{
    /// <summary>Anything else. It counts against a command beside it.</summary>
    Talk,

    /// <summary>"Uh", "please" and the like.</summary>
    Filler,

    /// <summary>Words that were meant for the device.</summary>
    Command,
}

/// <summary>
/// The <see cref="SpeechRole"/> of each recent step. A search of its own, over the background and the graph's fillers,
/// finds those wherever they are.
/// </summary>
internal sealed class SpeechRoles
{
    /// <summary>
    /// What a filler may cost in a step beyond the best free phones. More finds more, and false ones.
    /// </summary>
    private const int FillerPenaltyQ8 = 128;

    private readonly SpeechRole[] _roles = new SpeechRole[IStreamingScorer.RingSteps];
    private readonly AcousticStream _stream;
    private readonly BackgroundScorer _scorer;
    private readonly DecodingGraph _fillers;
    private readonly ViterbiDecoder _search;

    /// <param name="graph">It has the background in its outer pauses.</param>
    public SpeechRoles(AcousticStream stream, DecodingGraph graph, int silencePdf)
    {
        int[] pauses = Array.FindAll([.. graph.ArcsFrom(0)], arc => graph.Arcs[arc].Word == Arc.Pause);
        _fillers = Composition.Assemble(graph, [.. Array.ConvertAll(pauses, arc => new ArcCopy(arc, 0, 0))], 1);
        _stream = stream;
        _scorer = new BackgroundScorer(stream, silencePdf) { PenaltyQ8 = FillerPenaltyQ8 };
        _search = new ViterbiDecoder(_fillers, new DecoderSettings(0, Links: 0));
    }

    public SpeechRole this[int step] => _roles[step & (_roles.Length - 1)];

    /// <summary>Follows the stream into a new run.</summary>
    public void Start() => _search.Start(ViterbiDecoder.WidestBeamQ8, _stream.FramesReady);

    public void CopyFrom(SpeechRoles other) => other._roles.CopyTo(_roles, 0);

    /// <summary>Takes the steps that have become ready.</summary>
    public void Advance()
    {
        while (_search.Frame < _stream.FramesReady)
        {
            int step = _search.Frame;
            _roles[step & (_roles.Length - 1)] = SpeechRole.Talk;
            _search.Advance(_scorer, maxFrames: 1);
            int arc = _search.Paths.ArrivalAt(0);
            if (_search.Silent.IsAlive && _fillers.Arcs[arc].HmmStateCount > 1)
            {
                Mark(_search.Paths.TokensOf(arc)[^1].FirstFrame, step, SpeechRole.Filler);
            }
        }
    }

    public void Mark(int firstStep, int lastStep, SpeechRole role)
    {
        for (int step = Math.Max(firstStep, _stream.FirstRecord); step <= lastStep; step++)
        {
            ref SpeechRole own = ref _roles[step & (_roles.Length - 1)];
            own = (SpeechRole)Math.Max((byte)own, (byte)role);
        }
    }
}
