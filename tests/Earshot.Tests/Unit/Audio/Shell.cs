using System.Diagnostics;

namespace Earshot.Tests.Unit.Audio;

/// <summary>Runs the programs that people record and convert with. A missing one skips the test.</summary>
internal static class Shell
{
    private static readonly Dictionary<string, string> Packages = new()
    {
        ["arecord"] = "alsa-utils",
        ["ffmpeg"] = "ffmpeg",
        ["sox"] = "sox",
    };

    /// <summary>Returns what a command line writes into a pipe.</summary>
    public static byte[] Run(string line, Scratch folder)
    {
        using var output = new MemoryStream();
        Run(line, folder, stream => stream.CopyTo(output));
        return output.ToArray();
    }

    /// <summary>Lets a test read to the end of what a command line writes into a pipe.</summary>
    public static void Run(string line, Scratch folder, Action<Stream> read)
    {
        string[] searched = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        foreach (string program in line.Split(' ').Intersect(Packages.Keys))
        {
            Assert.SkipUnless(
                searched.Any(place => File.Exists(Path.Combine(place, program))),
                $"Install the package {Packages[program]}.");
        }

        var start = new ProcessStartInfo("sh", ["-c", line])
        {
            WorkingDirectory = folder.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        process.StandardInput.Close();
        Task<string> error = process.StandardError.ReadToEndAsync();
        using (Stream output = process.StandardOutput.BaseStream)
        {
            read(output);
        }

        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{line}: {error.Result}");
    }
}
