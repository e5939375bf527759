using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

/// <summary>
/// A real broker on loopback. <see cref="Port"/> has the settings under test, and <see cref="OpenPort"/> lets anyone
/// watch. Without mosquitto, the test is skipped.
/// </summary>
internal sealed class Mosquitto : IDisposable
{
    // Below the ports that the kernel hands out, so that none is taken while its broker is down.
    private static int _lastPort = Random.Shared.Next(10_000, 30_000);

    private readonly Scratch _scratch = new();
    private Process? _process;

    public int Port { get; } = FreePort();

    public int OpenPort { get; } = FreePort();

    /// <summary>The start of a configuration for this broker, ending inside its table.</summary>
    public string Toml => $"[mqtt]\nhost = '127.0.0.1'\nport = {Port}\navailability_topic = 'status'\n";

    /// <summary>Settings for <see cref="Start"/> that admit only this user.</summary>
    public string Login(string user, string password)
    {
        Call.Process([Find("mosquitto_passwd"), "-c", "-b", _scratch["passwords"], user, password]).Succeeded();
        return $"allow_anonymous false\npassword_file {_scratch["passwords"]}\n";
    }

    public async Task Start(string settings = "allow_anonymous true")
    {
        // Started by root, it would otherwise become a user who cannot read the scratch folders.
        string file = _scratch.Write("mosquitto.conf", $"""
            user {Environment.UserName}
            per_listener_settings true
            set_tcp_nodelay true
            listener {OpenPort} 127.0.0.1
            allow_anonymous true
            listener {Port} 127.0.0.1
            {settings}

            """);
        var start = new ProcessStartInfo(Find("mosquitto"), ["-c", file]) { RedirectStandardError = true };
        _process = Process.Start(start)!;
        string log = "";
        while (!log.EndsWith(" running", StringComparison.Ordinal))
        {
            string? line = await _process.StandardError.ReadLineAsync();
            Assert.True(line is not null, $"mosquitto ended:{log}");
            log += $"\n{line}";
        }

        _ = _process.StandardError.ReadToEndAsync();
    }

    public void Stop()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    public void Dispose()
    {
        Stop();
        _scratch.Dispose();
    }

    private static string Find(string program)
    {
        string? path = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':')
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, "Install mosquitto.");
        return path!;
    }

    public static int FreePort()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref _lastPort);
            using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // The next may be free.
            }
        }
    }
}
