using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host;
using Earshot.Host.Commands;
using Earshot.Tests.Unit.Host.Capture;
using Earshot.Tests.Unit.Host.Wyoming;
using Microsoft.Extensions.Time.Testing;

namespace Earshot.Tests.Unit.Host;

public sealed class ServiceManagerTests : IDisposable
{
    private const string Ready = "READY=1", Alive = "WATCHDOG=1";

    private readonly NotifySocket _systemd = new();

    public void Dispose() => _systemd.Dispose();

    [Fact]
    public void The_watchdog_is_fed_by_progress_and_never_by_time_alone()
    {
        var clock = new FakeTimeProvider();
        using (var manager = ServiceManager.Find(new Hardware { Variable = _systemd.Variable, Time = clock })!)
        {
            manager.NoteProgress();
            clock.Advance(TimeSpan.FromSeconds(0.9));
            manager.NoteProgress();
            clock.Advance(TimeSpan.FromMinutes(1));
            Assert.Equal([Ready], _systemd.SoFar());

            manager.NoteProgress();
        }

        Assert.Equal([Alive], _systemd.SoFar());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Listening_is_ready_and_alive_with_a_microphone_or_while_it_waits_for_one(bool isPlugged)
    {
        using var microphone = new ScriptedMicrophone(Inputs.Drive[..(6 * Signals.Rate)]) { IsPlugged = isPlugged };
        var hardware = new Hardware
        {
            OpenMicrophone = (_, _) => microphone.Open(),
            Time = microphone,
            Stop = microphone.End,
            Variable = _systemd.Variable,
            QueuedBlocks = 1,
        };
        var terminal = new Terminal("earshot", () => Stream.Null, TextWriter.Null, TextWriter.Null);
        terminal.Run(new RootCommand { new ListenCommand(terminal, hardware) }, ["listen", "--wait"]);

        Assert.Matches($"^{Ready}( {Alive})+$", string.Join(' ', _systemd.SoFar()));
    }

    [Fact]
    public void Serving_is_ready_once_it_listens_and_alive_with_no_client()
    {
        using var served = new Served([], _systemd.Variable);
        Assert.Equal(Ready, _systemd.Next());

        served.Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(Alive, _systemd.Next());
    }

    [Fact]
    public void A_stream_that_stands_in_for_a_microphone_is_ready_too()
    {
        using var scratch = new Scratch();
        string[] command = [.. Call.Built("earshot"), "recognize", "--config", scratch.Write("c", "[on]"), "-"];

        Call.Process(
            ["sh", "-c", "exec \"$@\" <\"$0\"", Inputs.DrivePath, .. command],
            ("NOTIFY_SOCKET", _systemd.Variable("NOTIFY_SOCKET")!)).Succeeded();

        Assert.Equal([Ready], _systemd.SoFar());
    }

    [Fact]
    public void A_program_that_an_action_runs_cannot_speak_for_the_service()
    {
        using var scratch = new Scratch();
        string configuration = scratch.Write("c", "on.go.run = ['sh', '-c', 'echo [$NOTIFY_SOCKET]']");
        string[] command = [.. Call.Built("earshot"), "try", "--config", configuration, "go"];

        Assert.Equal(["earshot: sh: []"], Call.Process(command, ("NOTIFY_SOCKET", "@a")).ErrorLines);
    }
}
