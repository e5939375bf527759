using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Earshot.Text;

namespace Earshot.Host.Capture;

/// <summary>
/// A watch on where PipeWire routes this process's capture. When the last microphone goes, its session manager moves
/// the stream to the loudspeaker's monitor, and ALSA tells nothing of that.
/// </summary>
internal sealed class PipeWireWatch : IDisposable
{
    /// <summary>In characters. The first update of a desktop has about half a million.</summary>
    private const int MaxUpdateLength = 16 << 20;

    /// <summary>Capture waits this long for the first update, so that no word is taken before it.</summary>
    private static readonly TimeSpan StartingTime = TimeSpan.FromSeconds(3);

    private readonly TaskCompletionSource _started = new();
    private readonly Process _monitor;
    private volatile bool _hearsLoudspeaker;

    private PipeWireWatch(Process monitor)
    {
        _monitor = monitor;
        new Thread(Run) { Name = "pipewire", IsBackground = true }.Start(monitor.StandardOutput);
        monitor.BeginErrorReadLine();
        _started.Task.Wait(StartingTime);
    }

    public bool HearsLoudspeaker => _hearsLoudspeaker;

    /// <summary>Null if ALSA has loaded no sound server's plugin, or PipeWire is not installed.</summary>
    public static PipeWireWatch? StartIfInUse()
    {
        string libraries = DeviceFile.ReadOrEmpty("/proc/self/maps");
        if (!libraries.Contains("_pcm_pipewire.so") && !libraries.Contains("_pcm_pulse.so"))
        {
            return null;
        }

        try
        {
            var start = new ProcessStartInfo("pw-dump", ["--monitor", "--no-colors"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            return new PipeWireWatch(Process.Start(start)!);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public void Dispose()
    {
        _monitor.Kill();
        _monitor.Dispose();
    }

    private void Run(object? output)
    {
        using var lines = (StreamReader)output!;
        (var graph, var update) = (new PipeWireGraph(Environment.ProcessId), new StringBuilder());
        while (lines.ReadLine() is string line)
        {
            update.Append(update.Length < MaxUpdateLength ? line.Trim() : "");
            if (line == "]")
            {
                Apply(graph, update.ToString());
                update = new StringBuilder();
            }
        }

        _started.TrySetResult();
    }

    private void Apply(PipeWireGraph graph, string update)
    {
        try
        {
            graph.Update(update);
        }
        catch (InputException)
        {
            // What is known so far stands.
        }

        _hearsLoudspeaker = graph.HearsLoudspeaker;
        _started.TrySetResult();
    }
}
