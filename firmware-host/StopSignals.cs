using System.Runtime.InteropServices;

namespace Earshot.Host;

/// <summary>
/// Turns Ctrl-C, SIGTERM and the loss of the terminal into a request to stop, so that the program can tidy up. A second
/// signal is no more urgent than the first, because <c>timeout</c> and <c>sudo</c> may pass one on twice.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _stop;
    private readonly PosixSignalRegistration[] _registrations;

    /// <param name="other">Another way to ask.</param>
    public StopSignals(CancellationToken other)
    {
        _stop = CancellationTokenSource.CreateLinkedTokenSource(other);
        _registrations = Register(Handle);
    }

    public CancellationToken Stop => _stop.Token;

    public static PosixSignalRegistration[] Register(Action<PosixSignalContext> handle) => Array.ConvertAll(
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP],
        signal => PosixSignalRegistration.Create(signal, handle));

    // The source is left to the collector, because a handler that is under way may still cancel it.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        _stop.Cancel();
    }
}
