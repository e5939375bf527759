using System.Buffers;
using System.Runtime.CompilerServices;

namespace Earshot.Text;

/// <summary>A file inside this assembly, read where it lies. Only the pages that are touched become resident.</summary>
internal sealed unsafe class Resource : MemoryManager<byte>
{
    private readonly byte* _start;
    private readonly int _length;

    public Resource(string name)
    {
        using var stream = (UnmanagedMemoryStream)typeof(Resource).Assembly.GetManifestResourceStream(name)!;
        _start = stream.PositionPointer;
        _length = (int)stream.Length;
    }

    /// <inheritdoc cref="MappedPages.Release"/>
    public void Release()
    {
        // Beside a JIT they are not worth the search through its many mappings.
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            MappedPages.Release((nint)_start, _length);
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
}
