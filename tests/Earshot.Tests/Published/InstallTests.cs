using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Earshot.Tests.Published;

/// <summary>Each way to get Earshot, followed up to the main job.</summary>
public sealed partial class InstallTests : IDisposable
{
    private readonly Stranger _stranger = new();

    private static string DriveResults => Call.Device(["recognize", Inputs.DrivePath]).Succeeded().Output;

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example { get; }

    public void Dispose() => _stranger.Dispose();

    [Fact]
    public void The_packages_own_example_runs_on_the_runtime_and_as_a_native_program()
    {
        Assert.Equal(ExampleIn("packaging/package-readme.md"), ExampleIn("docs/library.md"));
        WriteProgram(ExampleIn("docs/library.md"), "Earshot.Audio");
        string runtime = RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "linux-arm64" : "linux-x64";

        _stranger.Run("dotnet", "publish", "app", "--runtime", runtime, "--output", "native");

        Assert.Equal(Inputs.DriveWords, _stranger.Run("native/app", Inputs.DrivePath).OutputLines);
        Assert.False(File.Exists(_stranger["native/Earshot.Core.dll"]));
        Assert.Equal(
            Inputs.DriveWords, _stranger.Run("dotnet", "run", "--project", "app", "--", Inputs.DrivePath).OutputLines);
    }

    [Fact]
    public void The_manuals_dialog_runs_on_the_package_of_grammars()
    {
        WriteProgram(ExampleIn("docs/library.md", index: 1), "Earshot.Audio", "Earshot.Grammars");
        File.WriteAllBytes(
            _stranger["a.wav"], Wav.Of(HeadUnit.Talk("rms", "yes please", "call priya raman", "yes please")));

        Assert.Equal(["calling id-204"], _stranger.Run("dotnet", "run", "--project", "app", "--", "a.wav").OutputLines);
    }

    [Fact]
    public void The_two_tools_make_a_model_hear_with_it_and_draw_what_it_heard()
    {
        _ = Inputs.PhoneModel;
        foreach (string tool in new[] { "earshot", "earshot-model" })
        {
            _stranger.Run("dotnet", "tool", "install", tool, "--tool-path", "bin", "--version", Stranger.Version);
            Assert.Equal([Stranger.Version], _stranger.Run($"bin/{tool}", "--version").OutputLines);
        }

        Assert.Equal(DriveResults, _stranger.Run("bin/earshot", "recognize", Inputs.DrivePath).Output);
        _stranger.Run("bin/earshot-model", "compile", Compiled.CarGrammar, "--out", "car.earshot");
        Assert.Equal(
            Compiled.CarPhrases,
            _stranger.Run("bin/earshot", "recognize", "--model", "car.earshot", "--json", Compiled.CarPath).Json
                .Select(line => line.GetProperty("text").GetString()));
        Assert.Equal(
            ["car.png: 3 accepted, 2 rejected"],
            _stranger.Run("bin/earshot-model", "explain", "car.earshot", Compiled.CarPath, "--out", "car.png")
                .OutputLines);
    }

    [Fact]
    public void The_deb_runs_under_emulation_from_where_its_unit_says()
    {
        string deb = BesideArm64Program($"earshot_{Stranger.Version}_arm64.deb");

        _stranger.Run("dpkg-deb", "--extract", deb, "root");

        Assert.Equal(
            ["Package: earshot", $"Version: {Stranger.Version}", "Architecture: arm64"],
            _stranger.Run("dpkg-deb", "--field", deb, "Package", "Version", "Architecture").OutputLines);
        string[] service = AssertInstalledUnder("/usr");
        _stranger.Run([.. Call.Emulated($"root{service[0]}"), "try", "go", "--config", $"root{service[^1]}"]);
    }

    [Fact]
    public void The_tarball_runs_under_emulation_from_where_its_unit_says()
    {
        string tarball = BesideArm64Program($"earshot-{Stranger.Version}-linux-arm64.tar.gz");
        Directory.CreateDirectory(_stranger["root/usr/local"]);

        _stranger.Run("tar", "-xf", tarball, "-C", "root/usr/local", "--strip-components=1", "--no-overwrite-dir");

        AssertInstalledUnder("/usr/local");
    }

    [Fact]
    public void A_clone_does_the_first_command_of_the_README()
    {
        string command = File.ReadLines(Repository.PathOf("README.md"))
            .First(line => line.StartsWith("    dotnet run ", StringComparison.Ordinal));

        _stranger.Run("git", "clone", "--quiet", new Uri(Repository.PathOf(".")).AbsoluteUri, "clone");

        Assert.Equal(DriveResults, _stranger.Run("sh", "-c", $"cd clone && {command}").Output);
    }

    private static string ExampleIn(string page, int index = 0) =>
        Example.Matches(File.ReadAllText(Repository.PathOf(page)))[index].Groups[1].Value;

    private static string BesideArm64Program(string name) =>
        Path.Combine(Path.GetDirectoryName(Path.GetFullPath(Inputs.Arm64Program))!, name);

    private void WriteProgram(string source, params string[] packages)
    {
        _stranger.Write("app/Program.cs", source);
        _stranger.Write(
            "app/app.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <PublishAot>true</PublishAot>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="{string.Join(';', packages)}" Version="{Stranger.Version}" />
              </ItemGroup>
            </Project>
            """);
    }

    /// <summary>Returns the command line of the service.</summary>
    private string[] AssertInstalledUnder(string prefix)
    {
        string[] service = File.ReadLines(_stranger[$"root{prefix}/lib/systemd/system/earshot.service"])
            .Single(line => line.StartsWith("ExecStart=", StringComparison.Ordinal))["ExecStart=".Length..].Split(' ');
        string[] program = Call.Emulated($"root{service[0]}");
        string share = _stranger[$"root{prefix}/share"];

        Assert.Equal([Stranger.Version], _stranger.Run([.. program, "--version"]).OutputLines);
        Assert.Equal(
            DriveResults, _stranger.Run([.. program, "recognize", $"{share}/earshot/samples/drive.wav"]).Output);
        Assert.Equal(
            Directory.GetFiles(Repository.PathOf("boards"), "*.toml").Select(Path.GetFileName).Order(),
            Directory.GetFiles($"{share}/earshot/boards").Select(Path.GetFileName).Order());
        Assert.StartsWith("MIT License", File.ReadAllText($"{share}/doc/earshot/copyright"), StringComparison.Ordinal);
        Assert.Contains("CC BY 4.0", File.ReadAllText($"{share}/doc/earshot/NOTICES.md"), StringComparison.Ordinal);
        return service;
    }
}
