using System.Runtime.ExceptionServices;
using Earshot.CommandLine;

namespace Earshot.Host.Capture;

/// <summary>Captures on its own thread, so that the card is read on time whatever the recognizer is doing.</summary>
internal sealed class CaptureThread : IDisposable
{
    /// <summary>
    /// 5 s: more than the recognizer needs for the longest utterance. Further behind than that, capture waits, and the
    /// card overruns. So a command is never acted on much later, and a file that stands in for a card loses nothing.
    /// </summary>
    internal const int QueuedBlocks = 250;

    /// <summary>A device that hangs in a read must not keep the program from ending.</summary>
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(0.5);

    private readonly BoundedQueue<AudioBlock> _blocks = new(QueuedBlocks);
    private readonly CancellationTokenSource _stop;
    private readonly Thread _thread;
    private volatile ExceptionDispatchInfo? _fault;

    /// <param name="capture">Passes blocks to its first argument until its second is cancelled.</param>
    public CaptureThread(Action<Action<AudioBlock>, CancellationToken> capture, CancellationToken stop)
    {
        _stop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        CancellationToken token = _stop.Token;
        token.Register(_blocks.Close);
        _thread = new Thread(() => Run(capture, token)) { Name = "capture", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Waits for the next block. Returns false once capture has been stopped.</summary>
    /// <exception cref="InputException">Capture cannot go on.</exception>
    public bool Take(out AudioBlock block)
    {
        if (_blocks.Take(out block))
        {
            return true;
        }

        _fault?.Throw();
        return false;
    }

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join(ClosingTime);
        _stop.Dispose();
    }

    private void Run(Action<Action<AudioBlock>, CancellationToken> capture, CancellationToken stop)
    {
        try
        {
            capture(_blocks.Add, stop);
        }
        catch (Exception fault)
        {
            // Thrown on this thread, it would end the program with its LEDs lit and its pins driven.
            _fault = ExceptionDispatchInfo.Capture(fault);
        }

        _blocks.Close();
    }
}
