using System.Diagnostics;
using System.Text.Json;
using Earshot.CommandLine;

namespace Earshot.Tests.Support;

/// <summary>A finished run of one of the two programs.</summary>
internal sealed record Call(int ExitCode, string Output, string Error)
{
    public string[] OutputLines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public string[] ErrorLines => Error.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public JsonElement[] Json => [.. OutputLines.Select(line => JsonElement.Parse(line))];

    public static Call Device(string[] arguments, byte[]? input = null) =>
        InProcess("earshot", Earshot.Host.Program.Run, arguments, input ?? []);

    public static Call Tool(params string[] arguments) =>
        InProcess("earshot-model", Earshot.Tools.Program.Run, arguments, []);

    public static Call PublishedTool(params string[] arguments) => Process([Inputs.Tool, .. arguments]);

    public static Call Process(string[] command, params (string Name, string Value)[] environment)
    {
        using Process process = Start(command, environment);
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Call(process.ExitCode, output, error.Result);
    }

    /// <summary>Starts a program with its output and error streams captured.</summary>
    public static Process Start(string[] command, (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // A run of .NET that lasts a second should optimise its hot code at once, and not profile it first.
            Environment = { ["DOTNET_TieredPGO"] = "0", ["DOTNET_TC_CallCountingDelayMs"] = "0" },
        };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        return System.Diagnostics.Process.Start(start)!;
    }

    /// <summary>One of the programs as built beside the tests, in a process of its own.</summary>
    public static string[] Built(string program) =>
        [
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(AppContext.BaseDirectory, $"{program}.dll"),
        ];

    /// <summary>An ARM64 program, by default the published one, on an emulated Cortex-A53.</summary>
    public static string[] Emulated(string? program = null) =>
        ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-cpu", "cortex-a53", program ?? Inputs.Arm64Program];

    public Call Succeeded()
    {
        Assert.True(ExitCode == 0, Error.Length > 0 ? Error : Output);
        return this;
    }

    /// <summary>The call failed with this code, and said why in one line that has all these parts.</summary>
    public void Refused(int exitCode, params string[] parts)
    {
        Assert.Equal(exitCode, ExitCode);
        string line = Assert.Single(ErrorLines);
        Assert.All(parts, part => Assert.Contains(part, line, StringComparison.Ordinal));
    }

    private static Call InProcess(string program, Func<Terminal, string[], int> run, string[] arguments, byte[] input)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        int exitCode = run(new Terminal(program, () => new Pipe(input), output, error), arguments);
        return new Call(exitCode, output.ToString(), error.ToString());
    }
}
