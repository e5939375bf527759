using Earshot.Background;

namespace Earshot.Streaming;

/// <summary>
/// The utterance that is under way, as the network's own VAD hears it. No credible phrase waits for it; it is there so
/// that other speech gets an answer too.
/// </summary>
internal sealed class UtteranceTracker(AcousticStream stream, SpeechRoles roles, int pauseSteps)
{
    /// <summary>Less speech is a click, or the edge of a word that has been answered.</summary>
    private const int FewestSpeechSteps = 4;

    /// <summary>Talk that goes on for 10 s is cut there.</summary>
    private const int LongestSteps = 333;

    /// <summary>A forced search takes in this much on each side, for the weak ends of words.</summary>
    private const int MarginSteps = 8;

    /// <summary>Speech that began this long ago, and holds no likely phrase, is talk.</summary>
    private const int UnsettledSteps = 100;

    private int _floorStep;
    private int _nextStep;
    private int _endStep;

    public bool IsOpen { get; private set; }

    /// <summary>A credible phrase in it has been delivered.</summary>
    public bool IsAnswered { get; private set; }

    public int FirstStep { get; private set; }

    public bool IsOver => IsOpen && (HasPaused || _nextStep - FirstStep >= LongestSteps);

    public int SettledStep => Math.Max(
        IsOpen && !IsAnswered ? Math.Max(FirstStep, _nextStep - UnsettledSteps) : _nextStep - 1, stream.FirstScore);

    private bool HasPaused => _nextStep - _endStep >= pauseSteps;

    /// <summary>What came before this step is done with.</summary>
    public void Restart(int step) => (IsOpen, IsAnswered, _floorStep, _nextStep) = (false, false, step, step);

    public void TakeOver(UtteranceTracker old) => (IsOpen, IsAnswered, FirstStep, _floorStep, _nextStep, _endStep) =
        (old.IsOpen, old.IsAnswered, old.FirstStep, old._floorStep, old._nextStep, old._endStep);

    public void Advance()
    {
        for (; _nextStep < stream.FramesReady; _nextStep++)
        {
            if (stream[_nextStep].IsSpeech)
            {
                Include(_nextStep, _nextStep + 1);
            }
        }
    }

    /// <summary>These steps hold speech.</summary>
    public void Include(int firstStep, int endStep) => (FirstStep, _endStep, IsOpen) =
        IsOpen ? (Math.Min(FirstStep, firstStep), Math.Max(_endStep, endStep), true) : (firstStep, endStep, true);

    public void Answer(int firstStep, int endStep)
    {
        Include(firstStep, endStep);
        IsAnswered = true;
    }

    /// <summary>Those in which to force a phrase of at least so many; null if it is not worth the search.</summary>
    public (int First, int End)? StepsToForce(int fewestSteps)
    {
        int speechSteps = 0, floor = Math.Max(_floorStep, stream.FirstScore);
        for (int step = Math.Max(FirstStep, floor); step < _endStep; step++)
        {
            speechSteps += stream[step].IsSpeech && roles[step] != SpeechRole.Command ? 1 : 0;
        }

        int end = Math.Min(_endStep + MarginSteps, stream.FramesReady);
        int first = Math.Max(Math.Min(FirstStep - MarginSteps, end - fewestSteps), floor);
        return IsAnswered || speechSteps < FewestSpeechSteps || end - first < fewestSteps
            || end - first > 2 * LongestSteps
            ? null
            : (first, end);
    }
}
