using System.Net.Sockets;
using System.Text;
using Earshot.Tests.Unit.Host.Actions;

namespace Earshot.Tests.Unit.Host;

/// <summary>The socket on which systemd hears from a service whose watchdog has 4 s.</summary>
internal sealed class NotifySocket : IDisposable
{
    private readonly string _name = $"{Guid.NewGuid()}";
    private readonly Socket _socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);

    public NotifySocket()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux.");
        _socket.ReceiveTimeout = (int)Rig.Patience.TotalMilliseconds;
        _socket.Bind(new UnixDomainSocketEndPoint($"\0{_name}"));
    }

    public string? Variable(string name) => name switch
    {
        "NOTIFY_SOCKET" => $"@{_name}",
        "WATCHDOG_USEC" => "4000000",
        _ => null,
    };

    public string Next()
    {
        byte[] state = new byte[100];
        return Encoding.UTF8.GetString(state, 0, _socket.Receive(state));
    }

    public List<string> SoFar()
    {
        List<string> states = [];
        while (_socket.Available > 0)
        {
            states.Add(Next());
        }

        return states;
    }

    public void Dispose() => _socket.Dispose();
}
