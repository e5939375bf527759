using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Earshot.Text;

namespace Earshot.Host.Wyoming;

/// <summary>The host and port that a server listens on.</summary>
internal readonly record struct ServerAddress(string Host, int Port)
{
    public const string Expected = "HOST:PORT, as in \"127.0.0.1:10300\"";

    private const string Loopback = "127.0.0.1", Scheme = "tcp://";

    public static ServerAddress Default => new(Loopback, 10300);

    /// <summary>
    /// Null if it is none. It may start as other Wyoming servers' do; without a host, it is loopback.
    /// </summary>
    public static ServerAddress? Parse(string text)
    {
        text = text.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? text[Scheme.Length..] : text;
        int colon = text.LastIndexOf(':');
        string host = colon > 0 ? text[..colon] : Loopback;
        return ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            && Uri.CheckHostName(host) != UriHostNameType.Unknown && host.Contains(':') == host.StartsWith('[')
                ? new ServerAddress(host, port)
                : null;
    }

    /// <summary>What the user should know of a server at this place.</summary>
    public static string Announce(IPEndPoint bound) => IPAddress.IsLoopback(bound.Address)
        ? $"serving Wyoming on {bound}, to this machine alone"
        : $"warning: serving Wyoming on {bound}, to the network; it has no authentication or encryption, "
            + "so anyone who can reach the port can use it";

    /// <exception cref="InputException">It cannot be had.</exception>
    public Socket Listen()
    {
        Socket? socket = null;
        try
        {
            IPAddress address = IPAddress.TryParse(Host, out IPAddress? literal)
                ? literal
                : Dns.GetHostAddresses(Host).MinBy(known => known.AddressFamily)!;
            socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(new IPEndPoint(address, Port));
            socket.Listen();
            return socket;
        }
        catch (SocketException fault)
        {
            socket?.Dispose();
            throw new InputException($"{this}: {Explain(fault)}", fault);
        }
    }

    public override string ToString() => $"{Host}:{Port}";

    private static string Explain(SocketException fault) => fault.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => "another program has this port; stop it, or choose another",
        SocketError.AccessDenied => "this user may not have this port; choose one above 1023",
        SocketError.AddressNotAvailable => "this machine has no such address; use one of its own, or 0.0.0.0 for all",
        _ => $"it cannot be listened on ({fault.Message}); check the host",
    };
}
