using System.Net.Sockets;
using System.Text;

namespace Earshot.Host;

/// <summary>The client of systemd's notification protocol, sd_notify(3): readiness and the watchdog.</summary>
internal sealed class ServiceManager : IDisposable
{
    private const string SocketVariable = "NOTIFY_SOCKET", WatchdogVariable = "WATCHDOG_USEC";

    /// <summary>systemd asks for two in each period. Four leave room for a loop that comes round unevenly.</summary>
    private const int SignsPerPeriod = 4;

    private readonly Socket _socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified)
    {
        Blocking = false,
    };

    private readonly UnixDomainSocketEndPoint _address;
    private readonly TimeSpan? _interval;
    private readonly TimeProvider _time;
    private long? _signedAt;

    private ServiceManager(UnixDomainSocketEndPoint address, TimeSpan? period, TimeProvider time) =>
        (_address, _interval, _time) = (address, period / SignsPerPeriod, time);

    /// <summary>Those that a program run by an action must not inherit, or it could speak for the service.</summary>
    public static string[] Variables => [SocketVariable, WatchdogVariable, "WATCHDOG_PID"];

    /// <summary>
    /// Null unless the program runs under one. WATCHDOG_PID is not heeded: it names the shell if a user wraps the
    /// program in one.
    /// </summary>
    public static ServiceManager? Find(Hardware hardware)
    {
        const int LongestAddress = 107;
        if (hardware.Variable(SocketVariable) is not (['/' or '@', _, ..] and string address)
            || Encoding.UTF8.GetByteCount(address) > LongestAddress)
        {
            return null;
        }

        TimeSpan? period = long.TryParse(hardware.Variable(WatchdogVariable), out long microseconds) && microseconds > 0
            ? TimeSpan.FromMicroseconds(Math.Min(microseconds, TimeSpan.MicrosecondsPerDay))
            : null;
        return new ServiceManager(new(address[0] == '@' ? $"\0{address[1..]}" : address), period, hardware.Time);
    }

    /// <summary>Called at each turn of the loop that must not hang. The first says that the service is ready.</summary>
    public void NoteProgress()
    {
        long now = _time.GetTimestamp();
        if ((_signedAt is not long last || _time.GetElapsedTime(last, now) >= _interval)
            && TrySend(_signedAt is null ? "READY=1"u8 : "WATCHDOG=1"u8))
        {
            _signedAt = now;
        }
    }

    /// <summary>
    /// It does not say that it stops, which would stop a service that only runs this program as a child.
    /// </summary>
    public void Dispose() => _socket.Dispose();

    private bool TrySend(ReadOnlySpan<byte> state)
    {
        try
        {
            return _socket.SendTo(state, _address) > 0;
        }
        catch (SocketException)
        {
            // The manager is busy or starting afresh.
            return false;
        }
    }
}
