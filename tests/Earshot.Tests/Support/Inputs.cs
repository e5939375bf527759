using Earshot.Tools.Corpus;

namespace Earshot.Tests.Support;

/// <summary>
/// The files that tests read. One that needs more than the SDK skips the test, and says how to get it.
/// </summary>
internal static class Inputs
{
    public static string DrivePath { get; } = Path.Combine(AppContext.BaseDirectory, "drive.wav");

    public static string ModelPath { get; } = Path.Combine(AppContext.BaseDirectory, "commands.earshot");

    public static string StreamingModelPath { get; } = Repository.PathOf("models/commands-streaming.earshot");

    /// <summary>The built-in model's Gaussians alone, which then hear streams too, behind the endpointer.</summary>
    public static Model Gaussians { get; } = Model.Load(ModelPath);

    public static short[] Drive { get; } = Recordings.Load(DrivePath);

    /// <summary>What samples/make-recordings.sh says, one word every 1.6 s from 1.2 s on.</summary>
    public static string[] DriveWords { get; } = ["go", "left", "right", "up", "down", "yes", "no", "stop"];

    public static string TestSplit => Path.Combine(Named("EARSHOT_CORPUS", "the unpacked corpus"), "test");

    public static string WavFiles => Named("EARSHOT_WAV_FILES", "the folder of other projects' WAV files");

    public static string X64Program => Named("EARSHOT_X64", "the program published for linux-x64");

    public static string Arm64Program =>
        Named("EARSHOT_ARM64", "the program from publish-arm64.sh, and install qemu-user");

    public static string Tool => Named("EARSHOT_TOOL", "the earshot-model that dotnet publish wrote");

    public static string Packages => Named("EARSHOT_PACKAGES", "the folder that dotnet pack wrote to");

    /// <summary>The folder of PocketSphinx's US English model.</summary>
    public static string PhoneModel => Installed("model/en-us/en-us", "pocketsphinx-en-us");

    public static string Dictionary => Installed("model/en-us/cmudict-en-us.dict", "pocketsphinx-en-us");

    public static string SphinxTestData(string name) => Installed($"test/data/{name}", "pocketsphinx-testdata");

    public static string YardstickGrammar(string task) =>
        Path.Combine(Named("EARSHOT_GRAMMARS", "the folder of the yardstick's grammars"), $"{task}.gram");

    public static string Field(string name) =>
        Path.Combine(Named("EARSHOT_FIELD", "the folder of troublesome inputs from the field"), name);

    /// <summary>One word of the drive, with the noise around it.</summary>
    public static short[] DriveWord(int index) => Drive[(8000 + index * 25600)..][..25600];

    private static string Installed(string name, string package)
    {
        string path = Path.Combine("/usr/share/pocketsphinx", name);
        Assert.SkipUnless(Path.Exists(path), $"Install Debian's {package}.");
        return path;
    }

    private static string Named(string variable, string what)
    {
        string? path = Environment.GetEnvironmentVariable(variable);
        Assert.SkipWhen(string.IsNullOrEmpty(path), $"Set {variable} to {what}.");
        return path!;
    }
}
