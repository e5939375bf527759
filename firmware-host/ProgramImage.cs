using System.Runtime.InteropServices;
using Earshot.Text;

namespace Earshot.Host;

/// <summary>
/// The native program's own pages. The runtime reads 1.5 MB of them once, to unpack its types, and compiling a grammar
/// touches as much again. Neither is needed for listening.
/// </summary>
internal static unsafe partial class ProgramImage
{
    private const int HeadersKey = 3, HeaderCountKey = 5;
    private const uint LoadType = 1, HeadersType = 6;

    public static void Release()
    {
        if (!ThisProcess.IsNative || !OperatingSystem.IsLinux())
        {
            return;
        }

        nint headers = AuxiliaryValue(HeadersKey);
        var segments = new ReadOnlySpan<Segment>((void*)headers, (int)AuxiliaryValue(HeaderCountKey));
        if (segments is not [{ Type: HeadersType } own, ..])
        {
            return;
        }

        nint length = 0;
        foreach (Segment segment in segments)
        {
            length = segment.Type == LoadType ? segment.Address + segment.FileSize : length;
        }

        MappedPages.Release(headers - own.Address, length);
    }

    [LibraryImport("libc", EntryPoint = "getauxval")]
    private static partial nint AuxiliaryValue(nint key);

    /// <summary>A program header of 64-bit ELF.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Segment(
        uint Type,
        uint Flags,
        nint Offset,
        nint Address,
        nint PhysicalAddress,
        nint FileSize,
        nint Size,
        nint Alignment);
}
