using Earshot.CommandLine;

namespace Earshot.Host.Listening;

/// <summary>
/// Prints from a thread of its own, so that a pipe that nobody reads, a terminal on hold or a full disk holds up no
/// command. Any thread may call, and none has to wait. What does not fit is dropped, and counted.
/// </summary>
internal sealed class OutputThread : IDisposable
{
    internal const int Capacity = 1000;

    /// <summary>At the end, what is not printed within this time is given up.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly BoundedQueue<Action> _waiting = new(Capacity);
    private readonly TaskCompletionSource _ended = new();
    private readonly Terminal _terminal;
    private readonly Thread _thread;
    private long _dropped;
    private string? _toldFault;

    public OutputThread(Terminal terminal)
    {
        _terminal = terminal;
        _thread = new Thread(Run) { Name = "output", IsBackground = true };
        _thread.Start();
    }

    /// <summary>The reader of the results has gone.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>Some line was lost, and that has been said.</summary>
    public bool HasLosses { get; private set; }

    public void Post(Action print)
    {
        if (!_waiting.TryAdd(print))
        {
            Interlocked.Increment(ref _dropped);
        }
    }

    /// <summary>Waits until all so far is printed, for a caller whose own lines must not be dropped.</summary>
    public void CatchUp()
    {
        var printed = new TaskCompletionSource();
        _waiting.Add(() =>
        {
            TellLosses();
            printed.SetResult();
        });
        Task.WaitAny(printed.Task, _ended.Task);
    }

    public void Report(string message) => Post(() => _terminal.Report(message));

    public void Dispose()
    {
        _waiting.Close();
        _thread.Join(Patience);
        _ended.TrySetResult();
    }

    private void Run()
    {
        while (_waiting.Take(out Action? print))
        {
            try
            {
                print();
                TellLosses();
            }
            catch (OutputClosedException)
            {
                IsClosed = true;
            }
            catch (IOException fault)
            {
                if (Interlocked.Increment(ref _dropped) == 1 && fault.Message != _toldFault)
                {
                    _terminal.Warn($"results are being lost: {_toldFault = fault.Message}");
                }
            }
        }

        TellLosses();
    }

    private void TellLosses()
    {
        if (Interlocked.Exchange(ref _dropped, 0) is > 0 and long lines)
        {
            HasLosses = true;
            _terminal.Warn(
                $"{(lines == 1 ? "1 line was" : $"{lines} lines were")} lost, because the output was blocked or full");
        }
    }
}
