using System.CommandLine;
using System.Globalization;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Earshot.CommandLine;
using Earshot.Host;
using Earshot.Host.Commands;
using Earshot.Tests.Unit.Host.Actions;
using Microsoft.Extensions.Time.Testing;

namespace Earshot.Tests.Unit.Host.Wyoming;

/// <summary>
/// <c>earshot serve</c> on a free port of loopback, on a clock that moves only when the test moves it.
/// </summary>
internal sealed class Served : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly StringWriter _error = new();
    private readonly List<TcpClient> _clients = [];
    private readonly Task<int> _running;

    public Served(string[] options, Func<string, string?>? variables = null)
    {
        var terminal = new Terminal("earshot", () => Stream.Null, TextWriter.Null, _error);
        var hardware = new Hardware { Time = Clock, Stop = _stop.Token, Variable = variables ?? (_ => null) };
        _running = Task.Factory.StartNew(
            () => terminal.Run(
                new RootCommand { new ServeCommand(terminal, hardware) }, ["serve", "--wyoming", "0", .. options]),
            TaskCreationOptions.LongRunning);
        Rig.Until(() => Log.Contains("alone") || _running.IsCompleted).Wait();
        Assert.False(_running.IsCompleted, Log);
        Port = int.Parse(
            Regex.Match(Log, @"127\.0\.0\.1:(\d+), to this machine").Groups[1].Value, CultureInfo.InvariantCulture);
    }

    public FakeTimeProvider Clock { get; } = new();

    public int Port { get; }

    public string Log
    {
        get
        {
            lock (_error)
            {
                return _error.ToString();
            }
        }
    }

    public NetworkStream Connect(params byte[][] requests)
    {
        _clients.Add(new TcpClient("127.0.0.1", Port) { ReceiveTimeout = (int)Rig.Patience.TotalMilliseconds });
        NetworkStream stream = _clients[^1].GetStream();
        Array.ForEach(requests, request => stream.Write(request));
        return stream;
    }

    public void Dispose()
    {
        _stop.Cancel();
        Assert.Equal(0, _running.Result);
        _clients.ForEach(client => client.Dispose());
        _stop.Dispose();
        _error.Dispose();
    }
}
