namespace Earshot.WakeWord;

/// <summary>
/// The wake-word state machine, which turns a stream's results into events. With a wake phrase, a command counts if it
/// starts within some time of that phrase's end. Commands do not prolong the time, or a radio could keep the gate open
/// for good.
/// </summary>
/// <param name="duration">The first <see cref="Duration"/>.</param>
/// <param name="deliver">Takes the events in the order of the stream, each with its kind.</param>
internal sealed class WakeGate(TimeSpan? duration, Action<Recognition> deliver)
{
    /// <summary>Two searches may place the start of one word this far apart.</summary>
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(100);

    /// <summary>The phrase that opened the gate; null while it is shut.</summary>
    private Recognition? _wake;

    /// <summary>
    /// The start of the phrase that opened it from being shut. Words that began earlier do not count.
    /// </summary>
    private TimeSpan _openingTime;

    private TimeSpan _deadline;

    /// <summary>The deadline, or the end of words that straddle it.</summary>
    private TimeSpan _closingTime;

    public Func<Recognition, Admission>? Admit { get; set; }

    /// <summary>That time, or null if there is no wake phrase.</summary>
    public TimeSpan? Duration { get; set; } = duration;

    public bool IsOpen => Duration is null || _wake is not null;

    /// <summary>Takes the one or two parts of an utterance, which stand or fall together.</summary>
    /// <returns>Whether it woke the recognizer.</returns>
    public bool Add(Recognition? wake, Recognition? command, bool isConfident)
    {
        // Two detectors may hear one wake phrase. The second's middle then lies inside the first's.
        wake = wake is not null && _wake is not null && wake.Start + wake.End < _wake.End + _wake.End ? null : wake;
        bool wakes = wake is not null && isConfident && AdmissionOf(wake) != Admission.Barred;
        if (wakes)
        {
            Open(wake!);
        }

        if ((isConfident ? command : command ?? wake) is Recognition rest)
        {
            Decide(rest, isConfident);
        }

        return wakes;
    }

    /// <summary>Takes the words so far, which are passed on only if a command of them would count.</summary>
    public void AddPartial(Recognition heard)
    {
        Admission admission = AdmissionOf(heard);
        if (admission != Admission.Barred && IsHeeded(heard, admission) && (Duration is null || heard.Start < _deadline
            || admission == Admission.Invited))
        {
            deliver(heard with { Kind = EventKind.Partial });
        }
    }

    /// <summary>Nothing that starts before this time is still to come.</summary>
    public void Advance(TimeSpan now)
    {
        if (_wake is not null && now >= _deadline)
        {
            deliver(_wake with { Kind = EventKind.Timeout, Start = _closingTime, End = _closingTime });
            _wake = null;
        }
    }

    /// <summary>Starts a new stream.</summary>
    public void Reset() => _wake = null;

    /// <summary>Takes a wake phrase that counts.</summary>
    public void Open(Recognition wake)
    {
        Advance(wake.Start);
        _openingTime = _wake is null ? wake.Start : _openingTime;
        _wake = wake with { Kind = EventKind.Wake };
        _closingTime = _deadline = wake.End + Duration.GetValueOrDefault();
        deliver(_wake);
    }

    private void Decide(Recognition heard, bool isConfident)
    {
        Advance(heard.Start);
        _closingTime = heard.End > _closingTime ? heard.End : _closingTime;
        Admission admission = AdmissionOf(heard);
        if (admission != Admission.Barred)
        {
            EventKind kind = !IsHeeded(heard, admission) ? EventKind.Asleep
                : isConfident ? EventKind.Command
                : EventKind.Rejected;
            deliver(heard with { Kind = kind });
        }
    }

    private bool IsHeeded(Recognition heard, Admission admission) =>
        Duration is null || admission == Admission.Invited
            || (_wake is not null && heard.Start >= _openingTime - Slack);

    private Admission AdmissionOf(Recognition heard) => Admit?.Invoke(heard) ?? Admission.Usual;
}
