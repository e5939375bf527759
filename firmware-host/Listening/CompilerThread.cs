namespace Earshot.Host.Listening;

/// <summary>
/// A queue of work that would hold up the audio, on a thread that starts when it is first needed.
/// </summary>
internal sealed class CompilerThread : IDisposable
{
    private const int Capacity = 16;

    private readonly BoundedQueue<Action> _waiting = new(Capacity);
    private int _isStarted;
    private volatile bool _isDisposed;

    /// <summary>Any thread may call. Returns false if too much waits already.</summary>
    public bool TryPost(Action work)
    {
        if (Interlocked.Exchange(ref _isStarted, 1) == 0)
        {
            new Thread(Run) { Name = "compiler", IsBackground = true }.Start();
        }

        return _waiting.TryAdd(work);
    }

    /// <summary>Forgets what waits. What is under way runs on.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _waiting.Close();
    }

    private void Run()
    {
        while (_waiting.Take(out Action? work) && !_isDisposed)
        {
            work();
        }
    }
}
