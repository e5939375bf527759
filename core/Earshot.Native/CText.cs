using System.Runtime.CompilerServices;
using System.Text;

namespace Earshot.Native;

/// <summary>
/// Text for a C caller: UTF-8 with a zero after it, which stays in place for as long as this is kept.
/// </summary>
internal sealed unsafe class CText
{
    private readonly byte[] _bytes;

    public CText(string text)
    {
        _bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, _bytes);
    }

    public byte* Pointer => (byte*)Unsafe.AsPointer(ref _bytes[0]);
}
