using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Earshot.Text;

/// <summary>A file inside this assembly, read where it lies. Only the pages that are touched become resident.</summary>
internal sealed unsafe partial class Resource : MemoryManager<byte>
{
    private const int DontNeed = 4;

    private readonly byte* _start;
    private readonly int _length;
    private bool? _isMapped;

    public Resource(string name)
    {
        using var stream = (UnmanagedMemoryStream)typeof(Resource).Assembly.GetManifestResourceStream(name)!;
        _start = stream.PositionPointer;
        _length = (int)stream.Length;
    }

    /// <summary>Gives its pages back to Linux, which maps them again from the program's file if they are touched.</summary>
    public void Release()
    {
        nint page = Environment.SystemPageSize, first = ((nint)_start + page - 1) & -page;
        if (_isMapped ??= OperatingSystem.IsLinux() && IsMappedFromFile())
        {
            _ = Advise(first, ((nint)_start + _length - first) & -page, DontNeed);
        }
    }

    public override Span<byte> GetSpan() => new(_start, _length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(_start + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);

    /// <summary>A program that was unpacked into memory would lose the pages for good.</summary>
    private bool IsMappedFromFile()
    {
        static ulong Address(string digits) => ulong.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

        try
        {
            return File.ReadLines("/proc/self/maps").Any(line =>
                line.Split(' ') is [string range, ['r', '-', ..], _, _, not "0", ..]
                && range.Split('-') is [string from, string to]
                && Address(from) <= (ulong)_start && (ulong)(_start + _length) <= Address(to));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
