using System.Diagnostics;

namespace Earshot.Tests.Published;

/// <summary>
/// Someone with a folder outside the source tree and an empty package cache. Earshot's packages come from the folder
/// that they were packed into, and all others from this machine's cache, so nothing asks the network.
/// </summary>
internal sealed class Stranger : IDisposable
{
    private readonly Scratch _scratch = new();

    public Stranger()
    {
        string cache = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        string feed = Path.GetFullPath(Inputs.Packages);
        _scratch.Write(
            "nuget.config",
            $"""
            <configuration>
              <packageSources>
                <clear /> <add key="ours" value="{feed}" /> <add key="others" value="{cache}" />
              </packageSources>
              <packageSourceMapping>
                <packageSource key="ours"><package pattern="Earshot*" /></packageSource>
                <packageSource key="others"><package pattern="*" /></packageSource>
              </packageSourceMapping>
            </configuration>
            """);
    }

    /// <summary>What every package and program is meant to say.</summary>
    public static string Version { get; } =
        FileVersionInfo.GetVersionInfo(typeof(Model).Assembly.Location).ProductVersion!;

    public string this[string name] => _scratch[name];

    public void Write(string name, string text) => _scratch.Write(name, text);

    /// <summary>Runs a command in the folder. No build server is left behind.</summary>
    public Call Run(params string[] command) => Call.Process(
        ["env", "--chdir", _scratch.Folder, .. command],
        ("NUGET_PACKAGES", _scratch["cache"]),
        ("EARSHOT_LINT", ""),
        ("MSBUILDDISABLENODEREUSE", "1"),
        ("UseSharedCompilation", "false"),
        ("DOTNET_CLI_TELEMETRY_OPTOUT", "1"),
        ("DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE", "1"),
        ("NUGET_CERT_REVOCATION_MODE", "offline")).Succeeded();

    public void Dispose() => _scratch.Dispose();
}
