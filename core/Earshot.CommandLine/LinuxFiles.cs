using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Earshot.CommandLine;

/// <summary>What Linux can do with files and the runtime cannot. Elsewhere, each answer is no.</summary>
internal static partial class LinuxFiles
{
    private const int CurrentFolder = -100;

    /// <summary>A device, a pipe or a socket, also behind a link: it can be written to, but not replaced.</summary>
    public static bool IsSpecial(string path)
    {
        // From struct statx, which is the same on every processor.
        const int Length = 256, ModeOffset = 28, WantsType = 1;
        const int TypeBits = 0xF000, Regular = 0x8000, Folder = 0x4000;
        Span<byte> facts = stackalloc byte[Length];
        return OperatingSystem.IsLinux()
            && statx(CurrentFolder, path, flags: 0, WantsType, facts) == 0
            && (BitConverter.ToUInt16(facts[ModeOffset..]) & TypeBits) is not (Regular or Folder);
    }

    /// <summary>
    /// The program was started without this standard stream. The runtime may have given its number to a file of its
    /// own, which unlike an inherited one is marked to be closed on exec.
    /// </summary>
    public static bool WasClosed(int descriptor)
    {
        const int GetFlags = 1;
        return OperatingSystem.IsLinux() && fcntl(descriptor, GetFlags) != 0;
    }

    /// <summary>A file that vanishes unless it is named; null if the folder cannot hold one.</summary>
    public static SafeFileHandle? CreateUnnamed(string folder)
    {
        const int WriteOnly = 1, CloseOnExec = 0x8_0000, Unnamed = 0x40_0000, ForAllButUmask = 0b110_110_110;
        int? isFolder = RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 0x1_0000,
            Architecture.Arm64 => 0x4000,
            _ => null,
        };
        return OperatingSystem.IsLinux()
            && isFolder is int flag
            && open(folder, WriteOnly | CloseOnExec | Unnamed | flag, ForAllButUmask) is >= 0 and int descriptor
                ? new SafeFileHandle(descriptor, ownsHandle: true)
                : null;
    }

    public static bool TryName(SafeFileHandle unnamed, string path)
    {
        const int FollowsLink = 0x400;
        string link = $"/proc/self/fd/{(int)unnamed.DangerousGetHandle()}";
        return linkat(CurrentFolder, link, CurrentFolder, path, FollowsLink) == 0;
    }

    [LibraryImport("libc")]
    private static partial int fcntl(int descriptor, int command);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags, int mode);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int linkat(int oldFolder, string oldPath, int newFolder, string newPath, int flags);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int statx(int folder, string path, int flags, int wanted, Span<byte> facts);
}
