using Earshot.Host.Boards;
using Earshot.Host.Capture;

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

    private readonly Stretches _wanted = new();
    private readonly Stretches _unwanted = new();
    private readonly Stretches _gaps = new();
    private readonly Recognizer _recognizer;
    private readonly Board _board;
    private readonly Action<Recognition, bool> _announce;
    private long _samples;

    /// <param name="recognizer">At the start of a stream.</param>
    /// <param name="board">Shows what is going on.</param>
    /// <param name="announce">Takes each result that counts, and whether it was accepted. It returns at once.</param>
    public Listener(Recognizer recognizer, Board board, Action<Recognition, bool> announce)
    {
        _recognizer = recognizer;
        _board = board;
        _announce = announce;
        recognizer.Recognized += (_, heard) => Judge(heard, accepted: true);
        recognizer.Rejected += (_, heard) => Judge(heard, accepted: false);
    }

    private TimeSpan Now => AudioBlock.DurationOf(_samples);

    public void Accept(in AudioBlock block)
    {
        TimeSpan start = Now;
        _samples += block.Count;
        (block.IsWanted ? _wanted : _unwanted).Add(start, Now);
        if (block.IsGap)
        {
            _gaps.Add(start, Now);
        }

        _recognizer.Accept(block.Samples[..block.Count]);
        _board.ShowActivity(block.IsGap ? Status.NoMicrophone : _recognizer.IsHearing ? Status.Hearing : Status.Idle);
    }

    private void Judge(Recognition heard, bool accepted)
    {
        // Muting also takes back a command that has been spoken and not yet acted on.
        bool isWanted = _board.ButtonMode == ButtonMode.PushToTalk
            ? _wanted.Overlaps(heard.Start, heard.End)
            : !_unwanted.Overlaps(heard.Start, Now);
        if (isWanted && !_gaps.Overlaps(heard.Start - GapMargin, heard.End + GapMargin))
        {
            _announce(heard, accepted);
            _board.ShowResult(accepted);
        }
    }
}
