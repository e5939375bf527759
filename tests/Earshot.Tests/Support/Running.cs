using System.Diagnostics;
using System.Text;

namespace Earshot.Tests.Support;

/// <summary>A program that runs until it gets a signal.</summary>
internal sealed class Running : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly StringBuilder _error = new();

    /// <summary>Only so that a test that has failed ends.</summary>
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(2));

    public Running(string[] command, params (string Name, string Value)[] environment)
    {
        // A shell's background job ignores Ctrl-C, and hands that down.
        _process = Call.Start(["env", "--default-signal", .. command], environment);
        _patience.Token.Register(_process.Kill);
        _output = _process.StandardOutput.ReadToEndAsync();
    }

    /// <summary>Waits until each of these texts has been in a line on the error stream, in any order.</summary>
    public Running Until(params string[] texts)
    {
        List<string> missing = [.. texts];
        while (_process.StandardError.ReadLine() is string line)
        {
            _error.Append(line).Append('\n');
            missing.RemoveAll(text => line.Contains(text, StringComparison.Ordinal));
            if (missing is [])
            {
                return this;
            }
        }

        throw new Xunit.Sdk.XunitException($"It ended without saying \"{missing[0]}\":\n{_error}");
    }

    public Running Send(string signal)
    {
        Call.Process(["sh", "-c", $"kill -s {signal} {_process.Id}"]).Succeeded();
        return this;
    }

    public Call Stop(string signal = "TERM")
    {
        Send(signal);
        _error.Append(_process.StandardError.ReadToEnd());
        _process.WaitForExit();
        return new Call(_process.ExitCode, _output.Result, _error.ToString());
    }

    public void Dispose()
    {
        _patience.Cancel();
        _patience.Dispose();
        _process.Dispose();
    }
}
