using System.Buffers;

namespace Earshot.Text;

/// <summary>
/// A file inside this assembly, read where it lies. Only the pages that are touched become resident, and the system
/// can drop them again.
/// </summary>
internal sealed unsafe class Resource : MemoryManager<byte>
{
    private readonly byte* _start;
    private readonly int _length;

    private Resource(UnmanagedMemoryStream stream)
    {
        _start = stream.PositionPointer;
        _length = (int)stream.Length;
    }

    public static ReadOnlyMemory<byte> Named(string name)
    {
        using Stream stream = typeof(Resource).Assembly.GetManifestResourceStream(name)!;
        return new Resource((UnmanagedMemoryStream)stream).Memory;
    }

    public override Span<byte> GetSpan() => new(_start, _length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(_start + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
