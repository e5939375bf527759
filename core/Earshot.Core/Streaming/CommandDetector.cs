using Earshot.Background;
using Earshot.Confidence.Words;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Streaming;

/// <summary>
/// The decisions on one grammar in a stream. Each phrase that the first pass finds goes to the verifier. A credible one
/// is delivered at once, and the search starts again from its end. An utterance that has none gets the best of the
/// rest when it is over. The user's threshold plays no part, and so changes no result.
/// </summary>
internal sealed class CommandDetector
{
    /// <summary>A phrase this likely is delivered at once. Lower lets a false one cut into a true one.</summary>
    private const int CredibleQ15 = Fixed.OneQ15 / 10;

    /// <summary>One this likely does not wait to hear whether the speech that follows it is only a filler.</summary>
    private const int SureQ15 = Fixed.OneQ15 * 9 / 10;

    /// <summary>That wait ends with a pause of 0.15 s, or after a second.</summary>
    private const int FillerPauseSteps = 5, FillerSteps = 33;

    /// <summary>A search that is behind the stream takes so many steps for each new one.</summary>
    private const int CatchUpSteps = 8;

    /// <summary>It skips what is further behind than a forced search can leave it.</summary>
    private const int MostLagSteps = 200;

    /// <summary>
    /// A new grammar hears again up to 12 s that are undecided, or else 0.5 s for a phrase's weak start.
    /// </summary>
    private const int MostReplaySteps = 400, IdleReplaySteps = 17;

    private readonly AcousticStream _stream;
    private readonly PhraseSearch _search;
    private readonly WordVerifier _verifier;
    private readonly SpeechRoles _roles;
    private readonly UtteranceTracker _utterance;
    private readonly RecognizerOptions _options;
    private readonly Action<DecodedPhrase> _deliver;
    private readonly PartialResults _partials = new();

    /// <summary>The phrase in hand; one that waits for what follows it; and the utterance's best false one.</summary>
    private Candidate _current = new(), _pending = new(), _held = new();

    /// <summary>A phrase whose start is in doubt, while the search tries the rest of it alone.</summary>
    private Verdict? _doubted;

    /// <summary>All that came before this step has had its answer.</summary>
    private int _answeredStep;

    private bool _isReplaying;

    public CommandDetector(
        Model model,
        DecodingGraph graph,
        AcousticStream stream,
        RecognizerOptions options,
        Action<DecodedPhrase> deliver,
        DecoderProbes probes)
    {
        int silencePdf = WordVerifierModel.Of(model).Background.SilencePdf;
        int pauseFrames = options.PauseFrames ?? model.Search.Endpoint.Frames;
        int pauseSteps = (pauseFrames + stream.StepFrames - 1) / stream.StepFrames;
        int latticeBeamQ8 = options.Alternatives > 0 ? model.Search.BeamQ8 : WordFeatures.RivalBeamQ8;
        DecodingGraph surrounded = BackgroundScorer.Surround(graph);
        (_stream, _options, _deliver) = (stream, options, deliver);
        _search = new(stream, surrounded, silencePdf, model.Search.BeamQ8, latticeBeamQ8, pauseSteps);
        _roles = new SpeechRoles(stream, surrounded, silencePdf);
        _utterance = new UtteranceTracker(stream, _roles, pauseSteps);
        _verifier = new WordVerifier(model, graph, stream, _roles, options, probes.Candidate);
        Start();
    }

    /// <summary>Only credible phrases are delivered, and nothing for other speech.</summary>
    public bool IgnoresOtherSpeech { get; init; }

    /// <summary>Speech is under way, and has had no answer.</summary>
    public bool IsHearing => IsDeciding || (_utterance.IsOpen && !_utterance.IsAnswered);

    /// <summary>Nothing is open, so the run may end.</summary>
    public bool IsIdle => !IsDeciding && !_utterance.IsOpen;

    public int FewestSteps => _search.FewestSteps;

    /// <summary>
    /// No credible phrase that is still to come starts before this step; null if there is no telling.
    /// </summary>
    public int? SettledStep => IsDeciding || _search.Step < _stream.FramesReady ? null : _utterance.SettledStep;

    private bool IsDeciding => _search.IsBusy || !_pending.IsEmpty || _doubted is not null;

    /// <summary>Follows the stream into a new run.</summary>
    public void Start()
    {
        _search.Start(_stream.FramesReady);
        _roles.Start();
        _utterance.Restart(_stream.FramesReady);
        _pending.Clear();
        _held.Clear();
        (_doubted, _verifier.WakeEndStep, _answeredStep) = (null, null, _stream.FramesReady);
        _partials.Clear();
    }

    /// <summary>Goes on in the place of another grammar's detector, and searches again what that left open.</summary>
    public void TakeOver(CommandDetector old)
    {
        int earliest = _stream.FramesReady - (old.IsIdle ? IdleReplaySteps : MostReplaySteps);
        int first = Math.Clamp(Math.Max(old._answeredStep, earliest), _stream.FirstScore, _stream.FramesReady);
        _search.Start(first);
        _roles.CopyFrom(old._roles);
        _utterance.TakeOver(old._utterance);
        (_verifier.WakeEndStep, _answeredStep, _isReplaying) = (old._verifier.WakeEndStep, first, true);
    }

    /// <summary>Takes the step that has become ready.</summary>
    public void Advance()
    {
        _roles.Advance();
        _utterance.Advance();

        // A replay is done at once, or one new grammar after another could keep the search behind for good.
        Search(_isReplaying ? int.MaxValue : CatchUpSteps);
        _isReplaying = false;
        if (!_pending.IsEmpty && (_stream.FramesReady - _pending.EndStep >= FillerSteps
            || _stream.FramesReady - _verifier.EndOfSpeechAfter(_pending) >= FillerPauseSteps))
        {
            LookAgain();
        }

        if (_doubted is Verdict doubted && _pending.IsEmpty && _search.Step > doubted.Step)
        {
            Settle(doubted);
        }

        if (_search.Step == _stream.FramesReady && !IsDeciding && _utterance.IsOver)
        {
            EndUtterance();
        }

        if (_options.Partial && _partials.Next(_search, _stream) is DecodedPhrase partial)
        {
            _deliver(partial);
        }
    }

    /// <summary>Decides all that is open, as the run has ended.</summary>
    public void Finish()
    {
        do
        {
            Search(int.MaxValue);
            if (_search.HasPhrase)
            {
                Consider();
            }
            else if (!_pending.IsEmpty)
            {
                LookAgain();
            }
            else if (_doubted is Verdict doubted)
            {
                Settle(doubted);
            }
        }
        while (_search.Step < _stream.FramesReady || !_pending.IsEmpty || _doubted is not null);

        if (_utterance.IsOpen)
        {
            EndUtterance();
            while (_search.IsForced)
            {
                Search(1);
            }
        }
    }

    /// <summary>Takes the whole run as one phrase, in place of all other calls.</summary>
    public void DecideWhole()
    {
        _roles.Advance();
        if (_search.ForceAll())
        {
            _verifier.Verify(_search.Decoder, _current);
            _deliver(_verifier.Describe(_current, _stream.FirstScore));
        }
    }

    /// <summary>These steps were the wake phrase. Neither they nor talk before them counts against a command.</summary>
    public void NoteWaking(int lastStep)
    {
        _roles.Mark(0, lastStep, SpeechRole.Command);
        _verifier.WakeEndStep = lastStep + 1;
        _utterance.Restart(lastStep + 1);
        _held.Clear();
    }

    private void Search(int stepCount)
    {
        for (; stepCount > 0 && _search.Step < _stream.FramesReady; stepCount--)
        {
            if (!_search.Advance())
            {
                continue;
            }

            if (_search.IsForced)
            {
                EndForcedSearch();
            }
            else
            {
                Consider();
            }
        }
    }

    private void Consider()
    {
        _verifier.Verify(_search.Decoder, _current);
        if (_current.SaidQ15 >= CredibleQ15 && !_pending.IsEmpty)
        {
            if (_current.FirstStep < _pending.EndStep && _current.SaidQ15 <= _pending.SaidQ15)
            {
                _search.Dismiss();
                return;
            }

            if (_current.FirstStep >= _pending.EndStep && LookAgain())
            {
                return;
            }

            _pending.Clear();
        }

        bool mayHaveFiller = !_verifier.Spots && _current.SaidQ15 >= CredibleQ15 && _current.PhraseQ15 < SureQ15
            && _stream.FramesReady - _current.EndStep < FillerSteps
            && _stream.FramesReady - _verifier.EndOfSpeechAfter(_current) < FillerPauseSteps
            && _verifier.EndOfSpeechAfter(_current) > _current.EndStep;
        if (mayHaveFiller)
        {
            _search.Dismiss();
            (_pending, _current) = (_current, _pending);
        }
        else if (!Accept(_current))
        {
            _search.Dismiss();
            Hold(ref _current);
        }
    }

    /// <summary>Says whether the pending phrase has turned out credible.</summary>
    private bool LookAgain()
    {
        _verifier.Reconsider(_pending);
        bool isAccepted = Accept(_pending);
        if (!isAccepted)
        {
            Hold(ref _pending);
        }

        _pending.Clear();
        return isAccepted;
    }

    /// <summary>Says whether a phrase is credible. If so, the search has been started again.</summary>
    private bool Accept(Candidate candidate)
    {
        if (candidate.PhraseQ15 < CredibleQ15)
        {
            return false;
        }

        DecodedPhrase phrase = _verifier.Describe(candidate, candidate.FirstStep);
        var verdict = new Verdict(phrase, candidate.FirstStep, candidate.EndStep, _stream.FramesReady);
        bool isRival = _doubted is not Verdict doubted || verdict.FirstStep < doubted.EndStep;
        Verdict best = _doubted is null || (isRival && phrase.ConfidenceQ15 > _doubted.Value.Phrase.ConfidenceQ15)
            ? verdict
            : _doubted.Value;
        if (isRival && _verifier.GapAfterDoubt(candidate, phrase) is int gap
            && _stream.FramesReady - gap <= MostLagSteps)
        {
            _doubted = best;
            Restart(gap);
        }
        else
        {
            Settle(best);
        }

        return true;
    }

    private void Settle(Verdict verdict)
    {
        if (verdict.Phrase.PhraseQ15 >= Fixed.OneQ15 / 2)
        {
            _roles.Mark(verdict.FirstStep, verdict.EndStep - 1, SpeechRole.Command);
        }

        Restart(verdict.EndStep);
        _utterance.Answer(verdict.FirstStep, verdict.EndStep);
        _held.Clear();
        (_doubted, _answeredStep) = (null, verdict.EndStep);
        Deliver(verdict.Phrase);
    }

    private void Hold(ref Candidate candidate)
    {
        if (!IgnoresOtherSpeech && (_held.IsEmpty || candidate.OddsQ8 > _held.OddsQ8))
        {
            _utterance.Include(candidate.FirstStep, candidate.EndStep);
            (_held, candidate) = (candidate, _held);
        }
    }

    private void Restart(int step) => _search.Start(Math.Max(step, _stream.FramesReady - MostLagSteps));

    private void EndUtterance()
    {
        if (!IgnoresOtherSpeech && _utterance.StepsToForce(_search.FewestSteps) is (int first, int end))
        {
            _search.Force(first, end);
        }
        else
        {
            DeliverHeld();
        }
    }

    private void EndForcedSearch()
    {
        if (_search.Decoder.Complete.IsAlive)
        {
            _verifier.Verify(_search.Decoder, _current);
            Hold(ref _current);
        }

        Restart(_search.Step);
        DeliverHeld();
    }

    private void DeliverHeld()
    {
        (bool isWanted, int firstStep) = (!_held.IsEmpty && !_utterance.IsAnswered, _utterance.FirstStep);
        _utterance.Restart(_answeredStep = _search.Step);
        if (isWanted)
        {
            Deliver(_verifier.Describe(_held, firstStep));
        }

        _held.Clear();
    }

    private void Deliver(DecodedPhrase phrase)
    {
        _partials.Clear();
        _deliver(phrase);
    }

    /// <summary>A credible phrase, its steps, and the stream's step when it was scored.</summary>
    private readonly record struct Verdict(DecodedPhrase Phrase, int FirstStep, int EndStep, int Step);
}
