using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Earshot.Host.Wyoming;
using Earshot.Tests.Unit.Host.Actions;
using static Earshot.Tests.Unit.Host.Wyoming.Events;

namespace Earshot.Tests.Unit.Host.Wyoming;

public sealed class WyomingServerTests
{
    private const string Pong = "pong {\"text\":null}";

    [Fact]
    public void Satellites_that_stream_at_once_each_get_their_own_words()
    {
        using var served = new Served([]);
        byte[][] commands = [.. Inputs.DriveWords.Select((_, word) => Command(Inputs.DriveWord(word)))];
        NetworkStream[] clients = [.. commands.Select(command => served.Connect(command[..30_000]))];

        Parallel.For(0, clients.Length, word => clients[word].Write(commands[word].AsSpan(30_000)));

        Assert.Equal(Inputs.DriveWords.Select(Transcript), clients.Select(Read));
    }

    [Fact]
    public void The_guides_house_wakes_and_then_hears_a_command()
    {
        using var served = new Served(["--grammar", Repository.PathOf("samples/house.yaml"), "--wake", "Hey Computer"]);
        short[] wake = Speech.Stream(Speech.Of("hey computer"));
        short[] both =
            Speech.Stream(Speech.Of("hey computer"), Speech.Of("set the desk lamp brightness to fifty percent"));

        Assert.StartsWith(
            "detection {\"name\":\"hey_computer\"",
            Read(served.Connect(Of("detect", "{\"names\":[\"hey_computer\"]}"), Chunks(wake))),
            StringComparison.Ordinal);
        Assert.Equal(Transcript("set the desk lamp brightness to fifty percent"), Read(served.Connect(Command(both))));
    }

    [Fact]
    public async Task Clients_that_are_silent_slow_deaf_or_senseless_harm_no_other_and_are_sent_away()
    {
        using var served = new Served([]);
        NetworkStream silent = served.Connect(), slow = served.Connect("{\"type\":"u8.ToArray());
        NetworkStream senseless = served.Connect("hello\n"u8.ToArray()), deaf = served.Connect();
        byte[] loud = Of("ping", $"{{\"text\":\"{new string('x', 60_000)}\"}}");
        deaf.WriteTimeout = 200;
        Assert.Throws<IOException>(() => Enumerable.Range(0, 10_000).ToList().ForEach(_ => deaf.Write(loud)));

        Assert.Equal(Transcript("go"), Read(served.Connect(Command(Inputs.DriveWord(0)))));
        Assert.StartsWith("error ", Read(senseless), StringComparison.Ordinal);

        served.Clock.Advance(WyomingServer.IdleLimit / 2);
        slow.Write(" "u8);
        NetworkStream lively = served.Connect(Of("ping"));
        Assert.Equal(Pong, Read(lively));
        served.Clock.Advance(WyomingServer.IdleLimit / 2);
        await Rig.Until(() => Regex.Count(served.Log, "has been idle for 60 s") == 4);

        Assert.True(IsClosed(silent) && IsClosed(slow) && IsClosed(senseless));
        lively.Write(Of("ping"));
        Assert.Equal(Pong, Read(lively));
    }

    [Fact]
    public void A_full_server_gives_up_an_idle_client_and_never_one_that_streams()
    {
        using var served = new Served([]);
        NetworkStream idle = served.Connect(Of("ping"));
        Assert.Equal(Pong, Read(idle));
        for (int client = 0; client < WyomingServer.MaxConnections; client++)
        {
            Assert.Equal(Pong, Read(served.Connect(Chunks(Inputs.Drive[..640]), Of("ping"))));
        }

        Assert.True(IsClosed(idle));
        Assert.Matches("^error .*\"busy\"", Read(served.Connect()));

        served.Clock.Advance(WyomingServer.StreamingGrace);
        Assert.Equal(Transcript("go"), Read(served.Connect(Command(Inputs.DriveWord(0)))));
    }

    [Fact]
    public async Task A_flood_of_bad_clients_does_not_flood_the_log()
    {
        using var served = new Served([]);
        for (int client = 0; client < 30; client++)
        {
            Assert.StartsWith("error ", Read(served.Connect("?\n"u8.ToArray())), StringComparison.Ordinal);
        }

        await Rig.Until(() => served.Log.Contains("no more such warnings"));
        Assert.Equal(10, Regex.Count(served.Log, "warning:"));
    }

    [Fact]
    public void A_port_that_is_taken_is_refused()
    {
        using var served = new Served([]);
        Call.Device(["serve", "--wyoming", $"localhost:{served.Port}"]).Refused(1, "another program has this port");
    }

    [Theory]
    [InlineData("10300", "127.0.0.1:10300")]
    [InlineData(":7", "127.0.0.1:7")]
    [InlineData("tcp://0.0.0.0:10300", "0.0.0.0:10300")]
    [InlineData("[::1]:10300", "[::1]:10300")]
    [InlineData("pi.local:1", "pi.local:1")]
    [InlineData("::1", "")]
    [InlineData("0.0.0.0", "")]
    [InlineData("a b:1", "")]
    [InlineData("localhost:65536", "")]
    public void An_address_is_loopback_unless_it_names_a_host(string typed, string meant) =>
        Assert.Equal(meant, $"{ServerAddress.Parse(typed)}");

    [Fact]
    public void An_address_on_the_network_gets_a_warning() => Assert.Matches(
        "^warning: .*0.0.0.0:10300.* no authentication", ServerAddress.Announce(new IPEndPoint(IPAddress.Any, 10300)));

    private static bool IsClosed(NetworkStream client)
    {
        try
        {
            return client.ReadByte() < 0;
        }
        catch (IOException fault)
        {
            return fault.InnerException is SocketException { SocketErrorCode: SocketError.ConnectionReset };
        }
    }
}
