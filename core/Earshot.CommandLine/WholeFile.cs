using Earshot.Text;
using Microsoft.Win32.SafeHandles;

namespace Earshot.CommandLine;

/// <summary>
/// Writes a file so that it appears whole or not at all. On Linux it has no name until it is whole, so that not even a
/// kill or a power cut leaves a part behind. Where that cannot be had, as on FAT, a part may stay as a temporary file.
/// </summary>
internal static class WholeFile
{
    public const string TemporaryEnding = ".tmp";

    /// <summary>Fails as <see cref="Write"/> would for a folder that is missing or closed.</summary>
    public static void Probe(string path)
    {
        File.OpenHandle(TemporaryFor(path), FileMode.Create, FileAccess.Write).Dispose();
        File.Delete(TemporaryFor(path));
    }

    /// <param name="path">It is no symbolic link.</param>
    /// <param name="mayReplace">If so, a file that is there hands down its permissions.</param>
    public static void Write(string path, ReadOnlySpan<byte> contents, bool mayReplace)
    {
        string temporary = TemporaryFor(path);
        try
        {
            if (!TryWriteUnnamed(temporary, contents))
            {
                using SafeFileHandle file = File.OpenHandle(temporary, FileMode.Create, FileAccess.Write);
                Fill(file, contents);
            }

            if (mayReplace && !OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
            }

            File.Move(temporary, path, mayReplace);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }
    }

    private static string TemporaryFor(string path) => $"{path}.{Environment.ProcessId}{TemporaryEnding}";

    private static bool TryWriteUnnamed(string name, ReadOnlySpan<byte> contents)
    {
        using SafeFileHandle? file = LinuxFiles.CreateUnnamed(Path.GetDirectoryName(Path.GetFullPath(name))!);
        if (file is not null)
        {
            Fill(file, contents);
        }

        return file is not null && LinuxFiles.TryName(file, name);
    }

    private static void Fill(SafeFileHandle file, ReadOnlySpan<byte> contents)
    {
        try
        {
            RandomAccess.Write(file, contents, fileOffset: 0);
            RandomAccess.FlushToDisk(file);
        }
        catch (Exception fault) when (WriteFault.Explain(fault) is string cause)
        {
            throw new IOException(cause, fault);
        }
    }
}
