namespace Earshot.WakeWord;

/// <summary>
/// The wake-word state machine, which turns a stream's results into events. With a wake phrase, a command counts if it
/// starts within some time of that phrase's end. Commands do not prolong the time, or a radio could keep the gate open
/// for good.
/// </summary>
/// <param name="duration">That time, or null if there is no wake phrase.</param>
/// <param name="deliver">Takes the events in the order of the stream, each with its kind.</param>
internal sealed class WakeGate(TimeSpan? duration, Action<Recognition> deliver)
{
    /// <summary>The phrase that opened the gate; null while it is shut.</summary>
    private Recognition? _wake;

    private TimeSpan _deadline;

    /// <summary>The deadline, or the end of words that straddle it.</summary>
    private TimeSpan _closingTime;

    public Func<Recognition, Admission>? Admit { get; set; }

    public bool IsOpen => duration is null || _wake is not null;

    /// <summary>Takes the one or two parts of an utterance, which stand or fall together.</summary>
    /// <returns>Whether it woke the recognizer.</returns>
    public bool Add(Recognition? wake, Recognition? command, bool isConfident)
    {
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

    private void Open(Recognition wake)
    {
        Advance(wake.Start);
        _wake = wake with { Kind = EventKind.Wake };
        _closingTime = _deadline = wake.End + duration.GetValueOrDefault();
        deliver(_wake);
    }

    private void Decide(Recognition heard, bool isConfident)
    {
        Advance(heard.Start);
        _closingTime = heard.End > _closingTime ? heard.End : _closingTime;
        Admission admission = AdmissionOf(heard);
        if (admission != Admission.Barred)
        {
            bool isHeeded = IsOpen || admission == Admission.Invited;
            EventKind kind = !isHeeded ? EventKind.Asleep : isConfident ? EventKind.Command : EventKind.Rejected;
            deliver(heard with { Kind = kind });
        }
    }

    private Admission AdmissionOf(Recognition heard) => Admit?.Invoke(heard) ?? Admission.Usual;
}
