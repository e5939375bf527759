using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Published;

/// <summary>libearshot, as a C or Python programmer gets it from the tarball or the .deb.</summary>
public sealed class NativeLibraryTests : IDisposable
{
    private const string Samples = "root/usr/share/earshot/samples";

    private readonly Stranger _stranger = new();

    public NativeLibraryTests() =>
        File.WriteAllBytes(_stranger["car.raw"], MemoryMarshal.AsBytes(Recordings.Load(Compiled.CarPath).AsSpan()));

    public void Dispose() => _stranger.Dispose();

    [Theory]
    [InlineData("x64", "earshot-{0}-linux-x64.tar.gz", "lib")]
    [InlineData("arm64", "earshot_{0}_arm64.deb", "lib/aarch64-linux-gnu")]
    public void The_C_sample_prints_what_the_program_prints(string machine, string package, string libraries)
    {
        Unpack(machine, package);
        string[] program = Build(machine, libraries, $"{Samples}/recognize.c");

        Call call = Run(libraries, [.. program, $"{Samples}/car.gram"]);

        Call own = Call.Device(
            ["recognize", "--json", "--all", "--grammar", Compiled.CarGrammar, "-"],
            File.ReadAllBytes(Compiled.CarPath));
        Assert.Equal(own.Output.Replace("\"file\":\"-\",", ""), call.Output);
        Assert.Contains(Compiled.CarPhrases[0], call.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_Python_sample_obeys_an_order()
    {
        Unpack("x64", "earshot_{0}_amd64.deb");
        string order = """{"intents":"setFan"}""";

        Call call = Run(
            "lib/x86_64-linux-gnu",
            ["python3", $"{Samples}/recognize.py", $"{Samples}/car.gram", $"{Samples}/car.wav", order]);

        Assert.Equal(["""setFan {"level": "three"}"""], call.OutputLines);
    }

    [Fact]
    public void Wrong_calls_get_codes_and_messages_and_lists_change_beside_the_audio()
    {
        Unpack("x64", "earshot-{0}-linux-x64.tar.gz");

        Call call = Run("lib", Build("x64", "lib", Repository.PathOf("tests/Earshot.Tests/Published/native-calls.c")));

        Assert.Equal([$"{Stranger.Version}: 19 checks"], call.OutputLines);
    }

    [Fact]
    public void The_library_exports_the_functions_of_its_header()
    {
        Unpack("arm64", "earshot-{0}-linux-arm64.tar.gz");
        static string[] NamesIn(string text, string after) =>
            [.. Regex.Matches(text, $@"\bearshot_\w+(?={after})").Select(name => name.Value).Distinct().Order()];

        string image =
            _stranger.Run("readelf", "--wide", "--dyn-syms", "--dynamic", "root/usr/lib/libearshot.so").Output;

        Assert.Equal(NamesIn(File.ReadAllText(_stranger["root/usr/include/earshot.h"]), @"\("), NamesIn(image, @"\b"));
        Assert.Contains("soname: [libearshot.so.1]", image, StringComparison.Ordinal);
    }

    private void Unpack(string machine, string package)
    {
        string beside = Path.GetFullPath(machine == "x64" ? Inputs.X64Program : Inputs.Arm64Program);
        string path = Path.Combine(Path.GetDirectoryName(beside)!, package.Replace("{0}", Stranger.Version));
        Directory.CreateDirectory(_stranger["root/usr"]);
        _stranger.Run(path.EndsWith(".deb", StringComparison.Ordinal)
            ? ["dpkg-deb", "--extract", path, "root"]
            : ["tar", "-xf", path, "-C", "root/usr", "--strip-components=1"]);
    }

    /// <summary>Returns the command that runs it.</summary>
    private string[] Build(string machine, string libraries, string source)
    {
        string flags = _stranger.Run(
            "env", $"PKG_CONFIG_LIBDIR=root/usr/{libraries}/pkgconfig", "pkg-config", "--cflags", "--libs", "earshot")
            .Output;
        _stranger.Run(
        [
            machine == "x64" ? "clang" : "aarch64-linux-gnu-gcc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-pthread",
            source, .. flags.Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries), "-o", "program",
        ]);
        return machine == "x64" ? ["./program"] : Call.Emulated("./program");
    }

    private Call Run(string libraries, string[] command) =>
        _stranger.Run(
            ["env", $"LD_LIBRARY_PATH=root/usr/{libraries}", "sh", "-c", "\"$@\" <car.raw", "sh", .. command]);
}
