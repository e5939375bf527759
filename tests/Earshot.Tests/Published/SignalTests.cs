using System.Net.Sockets;
using System.Runtime.InteropServices;
using Earshot.Tests.Unit.Host.Actions.Mqtt;
using Earshot.Tests.Unit.Host.Capture;
using Earshot.Tests.Unit.Host.Wyoming;

namespace Earshot.Tests.Published;

public sealed class SignalTests : IDisposable
{
    private readonly AlsaSetup _alsa = new();

    public void Dispose() => _alsa.Dispose();

    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    [InlineData("HUP")]
    [InlineData("QUIT")]
    [InlineData("USR1")]
    public void A_signal_ends_listening_with_0(string signal)
    {
        _alsa.AddFile("default", AlsaSetup.Drive("S16_LE", 16000, 1));
        using var running = new Running([Inputs.X64Program, "listen", "--threshold", "0"], _alsa.Variable);

        Assert.Equal(Inputs.DriveWords.Length, running.Until("only zeros").Stop(signal).Succeeded().OutputLines.Length);
    }

    [Fact]
    public void SIGHUP_rereads_the_grammar_the_list_and_the_configuration_unless_one_is_faulty()
    {
        using var scratch = new Scratch();
        void Save(string verb, string name, string action)
        {
            scratch.Write("g", $"public <call> = {verb} <contact>;");
            scratch.Write("l", $"say,value\n{name},{name[0]}\n");
            scratch.Write(
                "c", $"grammar = 'g'\nlists.contact = 'l'\non.call.run = ['echo', '{action} {{values.contact}}']");
        }

        // The microphone comes only after the reloads, as the plugin gives all its audio at once.
        short[] talk = HeadUnit.Talk("rms", "call margaret thompson", "phone oliver henderson");
        string raw = scratch.Write("talk", MemoryMarshal.AsBytes(talk.AsSpan()).ToArray());
        _alsa.Add($$"""pcm.late { type file slave.pcm { type null } file "/dev/null" infile "{{scratch["late"]}}" }""");
        Save("call", "Margaret Thompson", "old");
        using var running = new Running(
            [Inputs.X64Program, "listen", "--config", scratch["c"], "--wait", "--device", "late"], _alsa.Variable);
        running.Until("waiting for it");

        Save("phone", "Oliver Henderson", "new");
        running.Send("HUP").Until("earshot: reloaded");
        Save("(call", "Margaret Thompson", "faulty");
        running.Send("HUP").Until("not reloaded, and all stays as it was");
        File.Move(raw, scratch["late"]);

        Assert.Contains("phone oliver", Assert.Single(running.Until("echo: new O").Stop().Succeeded().OutputLines));
    }

    [Fact]
    public void SIGHUP_gives_a_server_its_new_grammar_and_SIGTERM_ends_it_with_0()
    {
        using var scratch = new Scratch();
        byte[] command = Events.Command(Inputs.DriveWord(1));
        int port = Mosquitto.FreePort();
        using var running =
            new Running([Inputs.X64Program, "serve", "--wyoming", $"{port}", "--grammar", scratch.Write("g", "stop")]);
        running.Until("serving");
        using var client = new TcpClient("127.0.0.1", port);
        client.GetStream().Write(command);
        Assert.Equal(Events.Transcript(""), Events.Read(client.GetStream()));

        scratch.Write("g", "stop\nleft");
        running.Send("HUP").Until("reloaded");
        client.GetStream().Write(command);
        Assert.Equal(Events.Transcript("left"), Events.Read(client.GetStream()));
        running.Stop().Succeeded();
    }

    [Fact]
    public void A_signal_ends_the_wait_for_a_microphone_with_0()
    {
        using var running = new Running([Inputs.X64Program, "listen", "--wait", "--device", "usb"], _alsa.Variable);

        Assert.Single(running.Until("waiting for it").Stop().Succeeded().ErrorLines);
    }
}
