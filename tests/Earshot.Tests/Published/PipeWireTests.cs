using System.Diagnostics;
using Earshot.Tests.Unit.Host.Actions;
using Earshot.Tests.Unit.Host.Capture;

namespace Earshot.Tests.Published;

/// <summary><c>listen</c> on a PipeWire of its own, with null devices for a microphone and a loudspeaker.</summary>
public sealed class PipeWireTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly AlsaSetup _alsa = new();
    private readonly List<Process> _servers = [];

    private (string, string)[] Variables =>
    [
        _alsa.Variable,
        ("HOME", _scratch.Folder),
        ("XDG_RUNTIME_DIR", _scratch.Folder),
        ("DBUS_SYSTEM_BUS_ADDRESS", $"unix:path={_scratch["none"]}"),
    ];

    public void Dispose()
    {
        foreach (Process server in _servers)
        {
            server.Kill(entireProcessTree: true);
            server.WaitForExit();
            server.Dispose();
        }

        _alsa.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData("pipewire")]
    [InlineData("pulse")]
    public async Task What_is_played_is_no_command_while_the_microphone_is_away(string plugin)
    {
        string program = Inputs.X64Program;
        Assert.SkipUnless(
            File.Exists("/usr/bin/wireplumber") && File.Exists("/usr/bin/pipewire-pulse"),
            "Install wireplumber, pipewire-alsa, pipewire-pulse, libasound2-plugins and dbus.");
        Assert.SkipWhen(File.Exists("/dev/snd/controlC0"), "It would take this machine's own microphone.");
        _alsa.Add($"pcm.default {{ type {plugin} }}");
        await StartServers();
        Create("speaker", "Audio/Sink");
        Create("mic", "Audio/Source/Virtual");
        await Rig.Until(() => Run("pw-metadata").Contains("\"mic\""));
        using var running = new Running([program, "listen"], Variables);
        running.Until("listening to default");

        Run("pw-cli", "destroy", "mic");
        running.Until("warning: PipeWire gives the loudspeaker's monitor");
        Run("pw-play", "--target", "speaker", _scratch.Write("go.wav", Inputs.Drive[..36_000]));
        Create("mic", "Audio/Source/Virtual");

        Assert.Empty(running.Until("listening to default").Stop().Succeeded().Output);
    }

    private async Task StartServers()
    {
        _servers.Add(Call.Start(["pipewire"], Variables));
        await Rig.Until(() => File.Exists(_scratch["pipewire-0"]));
        _servers.Add(Call.Start(["dbus-run-session", "wireplumber"], Variables));
        _servers.Add(Call.Start(["pipewire-pulse"], Variables));
        await Rig.Until(() => File.Exists(_scratch["pulse/native"]));
    }

    private void Create(string name, string mediaClass) => Run(
        "pw-cli",
        "create-node",
        "adapter",
        $"{{ factory.name=support.null-audio-sink node.name={name} media.class={mediaClass} object.linger=true "
        + "audio.position=[MONO] }");

    private string Run(params string[] command) =>
        Call.Process(["timeout", "60", .. command], Variables).Succeeded().Output;
}
