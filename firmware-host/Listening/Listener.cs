using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.WakeWord;

namespace Earshot.Host.Listening;

/// <summary>
/// Feeds a live stream to the recognizer, and passes on the results that count. The recognizer hears everything,
/// whatever the button says, and the button is judged afterwards by when the words were spoken. So it always knows the
/// noise, and a press that comes late or ends early takes nothing off a word.
/// </summary>
internal sealed class Listener
{
    /// <summary>Words this near a gap may have lost a part in it, and the rest can sound like another word.</summary>
    private static readonly TimeSpan GapMargin = TimeSpan.FromMilliseconds(100);

    private readonly Stretches _invited = new();
    private readonly Stretches _muted = new();
    private readonly Stretches _gaps = new();
    private readonly StreamClock _clock = new();
    private readonly RecognitionStream _recognizer;
    private readonly LiveReference? _reference;
    private readonly Board _board;
    private readonly Action<Recognition, long?> _announce;

    /// <param name="recognizer">At the start of a stream.</param>
    /// <param name="reference">Null if the recognizer has none.</param>
    /// <param name="announce">Takes each event that counts, with the time of its end. It returns at once.</param>
    public Listener(
        RecognitionStream recognizer, LiveReference? reference, Board board, Action<Recognition, long?> announce)
    {
        _reference = reference;
        _recognizer = recognizer;
        _board = board;
        _announce = announce;
        recognizer.Admit = Admit;
    }

    private TimeSpan Now => _clock.Position;

    public void Accept(in AudioBlock block)
    {
        TimeSpan start = Now;
        _clock.Add(block.Count, block.CapturedAt);
        _invited.AddIf(block.IsInvited, start, Now);
        _muted.AddIf(block.IsMuted, start, Now);
        _gaps.AddIf(block.IsGap, start, Now);

        if (block.ReferenceFrames is int frameCount)
        {
            _recognizer.AcceptWithReference(block.Samples[..block.Count], _reference!.Take(frameCount));
        }
        else
        {
            _recognizer.Accept(block.Samples[..block.Count]);
        }

        while (_recognizer.TryPoll(out Recognition? heard))
        {
            _announce(heard, _clock.EndOf(heard));
            Show(heard);
        }

        _board.ShowActivity(block.IsGap ? Status.NoMicrophone : Activity());
    }

    // Sound that cannot become a command leaves the light alone.
    private Status Activity() => (_recognizer.HasWakePhrase, _recognizer.IsAwake) switch
    {
        (true, true) => _recognizer.IsHearing ? Status.Hearing : Status.Awake,
        (false, _) when _recognizer.IsHearing && _board.ButtonMode != ButtonMode.PushToTalk => Status.Hearing,
        _ => Status.Idle,
    };

    private Admission Admit(Recognition heard)
    {
        // Muting also takes back a command that has been spoken and not yet acted on.
        if (_gaps.Overlaps(heard.Start - GapMargin, heard.End + GapMargin) || _muted.Overlaps(heard.Start, Now))
        {
            return Admission.Barred;
        }

        // The button and a wake phrase are two ways to be heard, and either will do.
        return _invited.Overlaps(heard.Start, heard.End) ? Admission.Invited
            : _recognizer.HasWakePhrase || _board.ButtonMode != ButtonMode.PushToTalk ? Admission.Usual
            : Admission.Barred;
    }

    private void Show(Recognition heard)
    {
        if (heard.Kind is EventKind.Command or EventKind.Rejected)
        {
            _board.ShowResult(accepted: heard.Kind == EventKind.Command);
        }
    }
}
