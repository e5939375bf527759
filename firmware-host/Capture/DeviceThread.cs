using System.Runtime.ExceptionServices;

namespace Earshot.Host.Capture;

/// <summary>A thread that serves a sound card, so that the card is served on time whatever else goes on.</summary>
internal sealed class DeviceThread : IDisposable
{
    /// <summary>A device that hangs must not keep the program from ending.</summary>
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(0.5);

    private readonly CancellationTokenSource _stop;
    private readonly Thread _thread;
    private volatile ExceptionDispatchInfo? _fault;

    /// <param name="serve">Works until its argument is cancelled.</param>
    /// <param name="close">Frees whatever waits for the work, or is waited for. It may be called twice.</param>
    public DeviceThread(string name, Action<CancellationToken> serve, Action close, CancellationToken stop)
    {
        _stop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        CancellationToken token = _stop.Token;
        token.Register(close);
        _thread = new Thread(() => Run(serve, close, token)) { Name = name, IsBackground = true };
        _thread.Start();
    }

    /// <summary>Throws what has ended the work, if anything has.</summary>
    public void ThrowIfFailed() => _fault?.Throw();

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join(ClosingTime);
        _stop.Dispose();
    }

    private void Run(Action<CancellationToken> serve, Action close, CancellationToken stop)
    {
        try
        {
            serve(stop);
        }
        catch (Exception fault)
        {
            // Thrown on this thread, it would end the program with its LEDs lit and its pins driven.
            _fault = ExceptionDispatchInfo.Capture(fault);
        }

        close();
    }
}
