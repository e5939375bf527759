using System.Net;
using System.Net.Sockets;

namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

/// <summary>
/// A network between a client and a broker on loopback. Its first connection goes dead at the first packet of one type,
/// as in a tunnel: neither end is told. Later connections work.
/// </summary>
internal sealed class Link : IDisposable
{
    /// <summary>The first bytes of MQTT packets: a PINGREQ, and a PUBLISH with QoS 1 that is not retained.</summary>
    public const byte Ping = 0xC0, Command = 0x32;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _died = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<bool> _abandoned = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Link(int brokerPort, byte fatalPacket)
    {
        _listener.Start();
        _ = AcceptAsync(brokerPort, fatalPacket, _stop.Token);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public Task Died => _died.Task.WaitAsync(Rig.Patience);

    /// <summary>Ends when the client gives up the dead connection: true if it wrote nothing more to it.</summary>
    public Task<bool> Abandoned => _abandoned.Task.WaitAsync(Rig.Patience);

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task AcceptAsync(int brokerPort, byte? fatalPacket, CancellationToken stop)
    {
        for (; ; fatalPacket = null)
        {
            _ = CarryAsync(await _listener.AcceptTcpClientAsync(stop), brokerPort, fatalPacket, stop);
        }
    }

    private async Task CarryAsync(TcpClient accepted, int brokerPort, byte? fatalPacket, CancellationToken stop)
    {
        using TcpClient client = accepted, broker = new();
        await broker.ConnectAsync(IPAddress.Loopback, brokerPort, stop);
        _ = broker.GetStream().CopyToAsync(client.GetStream(), stop);

        // The client waits for an answer to each packet, so each read begins one.
        byte[] packet = new byte[4096];
        while (await client.GetStream().ReadAsync(packet, stop) is > 0 and int count)
        {
            if (packet[0] == fatalPacket)
            {
                _died.SetResult();
                Task<int> more = client.GetStream().ReadAsync(packet, stop).AsTask();
                await Task.WhenAny(more);
                _abandoned.SetResult(more.IsFaulted || await more == 0);
                await Task.Delay(Timeout.Infinite, stop);
            }

            await broker.GetStream().WriteAsync(packet.AsMemory(0, count), stop);
        }
    }
}
