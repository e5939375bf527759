using System.Globalization;
using System.Runtime.InteropServices;

namespace Earshot.Text;

/// <summary>Pages of a program's file, which stay resident once they are touched, until they are released.</summary>
internal static partial class MappedPages
{
    private const int DontNeed = 4;

    /// <summary>
    /// Gives back to Linux those in a range that it can map again from the file. A mapping that has ever been written
    /// to is left alone, such as the page of the runtime's stack cookie, or all of a program that was unpacked into
    /// memory.
    /// </summary>
    public static void Release(nint start, nint length)
    {
        nint page = Environment.SystemPageSize;
        (nint first, nint end) = ((start + page - 1) & -page, (start + length) & -page);
        try
        {
            using StreamReader mappings = OperatingSystem.IsLinux() ? new("/proc/self/smaps") : StreamReader.Null;
            (nint from, nint to, bool isReadOnly) = (0, 0, false);
            while (from < end && mappings.ReadLine() is string line)
            {
                // Each starts as "55d0c000-55d0f000 r--p ...", and its figures follow under names with a capital.
                if (line.IndexOf('-') is > 0 and int dash && !char.IsAsciiLetterUpper(line[0]))
                {
                    int space = line.IndexOf(' ');
                    (from, to) = (Address(line.AsSpan(..dash)), Address(line.AsSpan((dash + 1)..space)));
                    isReadOnly = line[space + 2] == '-' && line.Contains('/');
                }
                else if (isReadOnly && to > first && line.StartsWith("Anonymous:", StringComparison.Ordinal)
                    && line.EndsWith(" 0 kB", StringComparison.Ordinal))
                {
                    _ = Advise(Math.Max(from, first), Math.Min(to, end) - Math.Max(from, first), DontNeed);
                }
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Without /proc, they stay.
        }
    }

    private static nint Address(ReadOnlySpan<char> digits) =>
        nint.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
