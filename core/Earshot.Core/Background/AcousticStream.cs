using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Noise;

namespace Earshot.Background;

/// <summary>What is known of a step, whatever the grammar.</summary>
/// <param name="Position">Its first frame in the stream.</param>
/// <param name="PowerQ8">The log power of what stands over the noise. It is known before the step is scored.</param>
/// <param name="NoiseQ8">That of the noise.</param>
/// <param name="LoopCostQ8">What the step adds to the cost of the best free phones.</param>
/// <param name="SpeechQ8">The probability that it is no silence.</param>
internal record struct StepRecord(long Position, int PowerQ8, int NoiseQ8, int LoopCostQ8, int SpeechQ8)
{
    /// <summary>The steps of clear silence in a row that end with this one.</summary>
    public int SilentSteps { get; set; }

    /// <summary>The most that any phone pays to be held through the step.</summary>
    public int StallCostQ8 { get; set; }

    public readonly bool IsSpeech => SpeechQ8 > Fixed.OneQ8 / 2;
}

/// <summary>
/// The acoustic side of a stream, which all its searches share: the recent steps' scores, the phone loop's cost, and
/// each phone's posterior. It is heard in runs, between which silence is passed over.
/// </summary>
internal sealed class AcousticStream : IStateScorer
{
    /// <summary>Under any sound.</summary>
    public const int NoPowerQ8 = -64 * Fixed.OneQ8;

    private const int RingSteps = IStreamingScorer.RingSteps;

    /// <summary>In nats. Narrower is faster, and lets other speech pass for the grammar's words.</summary>
    private const int LoopBeamQ8 = 8 * Fixed.OneQ8;

    /// <summary>
    /// A speaker may stall inside a word, mostly in a stop's closure, so a phone can be held through clear silence. The
    /// first steps of that are dear, or words would be pieced together across any pause.
    /// </summary>
    private const int StallSteps = 3, StallQ8 = 300, StallingQ8 = 16, SilentQ8 = Fixed.OneQ8 / 5;

    /// <summary>For each pdf: it scores a phone's steps after the first.</summary>
    private readonly bool[] _holdsPhone;

    private readonly BackgroundModel _background;
    private readonly LogMath _math;
    private readonly IStreamingScorer _scorer;
    private readonly Viterbi<CostToken> _loop;
    private readonly StepRecord[] _records = new StepRecord[RingSteps];
    private readonly short[] _phoneCostsQ8;
    private long _loopCostQ8;
    private int _framesInStep;
    private int _runStart;

    public AcousticStream(Model model, BackgroundModel background)
    {
        (_background, _math, StepFrames) = (background, model.FrontEnd.Math, model.Acoustics.SubsamplingFactor);
        _scorer = model.Acoustics.CreateStreamingScorer(_math);
        _loop = new Viterbi<CostToken>(background.Loop);
        _phoneCostsQ8 = new short[RingSteps * background.PhoneCount];
        _holdsPhone = new bool[model.Acoustics.StateCount];
        foreach (HmmState state in background.Loop.HmmStates)
        {
            _holdsPhone[state.Pdf] = state.Pdf != state.EntryPdf;
        }

        StartRun(0);
    }

    /// <summary>Is told that the work since the last call was this stage's.</summary>
    public Action<Stage>? Lap { get; init; }

    public int StepFrames { get; }

    public int LookAheadSteps => _scorer.LookAheadSteps;

    /// <summary>The steps that have been scored.</summary>
    public int FramesReady => _scorer.FramesReady;

    /// <summary>The steps whose frames have come.</summary>
    public int StepsHeard { get; private set; }

    /// <summary>The same, and any that has only some of its frames.</summary>
    public int StepsBegun => StepsHeard + Math.Sign(_framesInStep);

    /// <summary>That of the newest frame.</summary>
    public long LastPosition { get; private set; }

    /// <summary>The oldest step that has a record.</summary>
    public int FirstRecord => Math.Max(StepsHeard + 1 - RingSteps, 0);

    /// <summary>The oldest step that has scores.</summary>
    public int FirstScore => Math.Max(FirstRecord, _runStart);

    public ref readonly StepRecord this[int step] => ref RecordOf(step);

    public int CostQ8(int frame, int state)
    {
        int costQ8 = _scorer.CostQ8(frame, state);
        return _holdsPhone[state] ? Math.Min(costQ8, this[frame].StallCostQ8) : costQ8;
    }

    /// <summary>The negative log posterior of each phone in a step, of which the first is silence.</summary>
    public ReadOnlySpan<short> PhoneCostsQ8(int step) => PhoneRow(step);

    /// <summary>A word's steps as frames of the stream.</summary>
    public DecodedWord Locate(AlignedWord word, int confidenceQ15) =>
        new(word.Word, this[word.FirstFrame].Position, this[word.LastFrame].Position + StepFrames, confidenceQ15);

    /// <summary>Forgets the stream, and numbers its steps from zero again.</summary>
    public void Reset() => StartRun(0);

    /// <summary>Starts a new run after so many steps of silence. Those not yet scored count as silence too.</summary>
    public void Skip(int stepCount)
    {
        int next = StepsHeard + Math.Min(stepCount, RingSteps);
        for (int step = FramesReady; step < next; step++)
        {
            RecordOf(step) = new StepRecord { PowerQ8 = NoPowerQ8 };
        }

        StartRun(next);
    }

    /// <summary>Takes the next frame, and says whether that made another step ready.</summary>
    public bool Accept(FeatureFrame frame, long position)
    {
        LastPosition = position;
        ref StepRecord heard = ref RecordOf(StepsHeard);
        if (_framesInStep == 0)
        {
            heard = new StepRecord(position, NoPowerQ8, PowerQ8(frame, frame.NoiseMeanQ8), 0, 0);
        }

        heard.PowerQ8 = _math.AddQ8(heard.PowerQ8, PowerQ8(frame, frame.NoisyBandsQ8));
        _framesInStep = (_framesInStep + 1) % StepFrames;
        StepsHeard += _framesInStep == 0 ? 1 : 0;
        bool isReady = _scorer.Accept(frame);
        Lap?.Invoke(Stage.Scoring);
        if (isReady)
        {
            Score(FramesReady - 1);
            Lap?.Invoke(Stage.Background);
        }

        return isReady;
    }

    private void StartRun(int step)
    {
        (StepsHeard, _runStart, _framesInStep, _loopCostQ8) = (step, step, 0, 0);
        _scorer.Start(step);
        _loop.Start(default, LoopBeamQ8);
    }

    private int PowerQ8(FeatureFrame frame, ReadOnlySpan<short> bandsQ8) => frame.LevelQ8
        + SpeechLevel.SpeechPowerQ8(new NoisyFrame(bandsQ8, frame.NoiseMeanQ8, frame.NoiseDeviationQ8), _math);

    private void Score(int step)
    {
        Span<short> costsQ8 = PhoneRow(step);
        Span<int> logitsQ8 = stackalloc int[costsQ8.Length];
        _background.PhoneLayer.Apply(_scorer.EmbeddingOf(step), costsQ8);
        for (int phone = 0; phone < costsQ8.Length; phone++)
        {
            logitsQ8[phone] = -costsQ8[phone];
        }

        int totalQ8 = _math.CombineCostsQ8(logitsQ8);
        for (int phone = 0; phone < costsQ8.Length; phone++)
        {
            costsQ8[phone] = (short)Math.Clamp(logitsQ8[phone] - totalQ8, 0, short.MaxValue);
        }

        ref StepRecord record = ref RecordOf(step);
        record.SpeechQ8 = Fixed.OneQ8 - (_math.NegativeExpQ15(costsQ8[0]) >> 7);
        record.SilentSteps = record.SpeechQ8 >= SilentQ8 ? 0 : step > _runStart ? this[step - 1].SilentSteps + 1 : 1;
        record.StallCostQ8 = record.SilentSteps == 0
            ? int.MaxValue
            : _scorer.CostQ8(step, _background.SilencePdf) + (record.SilentSteps > StallSteps ? StallingQ8 : StallQ8);
        int bestQ8 = _loop.Step(_scorer, step);
        if (bestQ8 >= Token.Infinity)
        {
            // No trained loop has a dead end, but a file may hold one.
            _loop.Start(default, LoopBeamQ8);
            bestQ8 = (int)(_loopCostQ8 = 0);
        }

        long costQ8 = bestQ8 + _loop.OffsetQ8;
        record.LoopCostQ8 = (int)Math.Clamp(costQ8 - _loopCostQ8, short.MinValue, short.MaxValue);
        _loopCostQ8 = costQ8;
    }

    private ref StepRecord RecordOf(int step) => ref _records[step & (RingSteps - 1)];

    private Span<short> PhoneRow(int step) =>
        _phoneCostsQ8.AsSpan((step & (RingSteps - 1)) * _background.PhoneCount, _background.PhoneCount);
}
