using Earshot.Text;

namespace Earshot.Host.Capture;

/// <summary>Captures on its own thread, so that the card is read on time whatever the recognizer is doing.</summary>
internal sealed class CaptureThread : IDisposable
{
    /// <summary>
    /// 5 s: more than the recognizer needs for the longest utterance. Further behind than that, capture waits, and the
    /// card overruns. A file that stands in for a card loses nothing.
    /// </summary>
    internal const int QueuedBlocks = 250;

    private readonly BoundedQueue<AudioBlock> _blocks;
    private readonly DeviceThread _thread;

    /// <param name="capture">Passes blocks to its first argument until its second is cancelled.</param>
    public CaptureThread(Action<Action<AudioBlock>, CancellationToken> capture, int capacity, CancellationToken stop)
    {
        _blocks = new BoundedQueue<AudioBlock>(capacity);
        _thread = new DeviceThread("capture", token => capture(_blocks.Add, token), _blocks.Close, stop);
    }

    /// <summary>Waits for the next block. Returns false once capture has been stopped.</summary>
    /// <exception cref="InputException">Capture cannot go on.</exception>
    public bool Take(out AudioBlock block)
    {
        if (_blocks.Take(out block))
        {
            return true;
        }

        _thread.ThrowIfFailed();
        return false;
    }

    public void Dispose() => _thread.Dispose();
}
