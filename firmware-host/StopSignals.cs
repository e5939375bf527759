using System.Runtime.InteropServices;

namespace Earshot.Host;

/// <summary>
/// Turns the signals that would end the program into a request to stop, so that it can tidy up. A second
/// signal is no more urgent than the first, because <c>timeout</c> and <c>sudo</c> may pass one on twice.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    /// <summary>SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU and SIGPWR, which .NET has no names for.</summary>
    private static readonly int[] LinuxSignals = [10, 12, 14, 24, 30];

    private readonly bool _hadTerminal = HasTerminal();
    private readonly CancellationTokenSource _stop;
    private readonly PosixSignalRegistration[] _registrations;

    /// <param name="other">Another way to ask.</param>
    public StopSignals(CancellationToken other)
    {
        _stop = CancellationTokenSource.CreateLinkedTokenSource(other);
        _registrations = Register(Handle);
    }

    /// <summary>If set, SIGHUP calls this instead, unless it comes from the loss of the terminal.</summary>
    public Action? Reload { private get; set; }

    public CancellationToken Stop => _stop.Token;

    public static PosixSignalRegistration[] Register(Action<PosixSignalContext> handle) => Array.ConvertAll(
        [
            PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT,
            .. Array.ConvertAll(OperatingSystem.IsLinux() ? LinuxSignals : [], number => (PosixSignal)number),
        ],
        signal => PosixSignalRegistration.Create(signal, handle));

    // The source is left to the collector, because a handler that is under way may still cancel it.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private static bool HasTerminal()
    {
        try
        {
            File.OpenHandle("/dev/tty", FileMode.Open, FileAccess.Read, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (signal.Signal == PosixSignal.SIGHUP && Reload is Action reload && (!_hadTerminal || HasTerminal()))
        {
            reload();
        }
        else
        {
            _stop.Cancel();
        }
    }
}
