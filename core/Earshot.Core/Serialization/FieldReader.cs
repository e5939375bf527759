using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using System.Text.Unicode;
using Earshot.FixedPoint;

namespace Earshot.Serialization;

/// <summary>A reader of a section's fields, in order. No count is believed beyond the bytes that are there.</summary>
internal sealed class FieldReader(ReadOnlyMemory<byte> bytes)
{
    /// <summary>A string takes several times its bytes in memory, so their number has a limit of its own.</summary>
    private const int MaxStrings = 1 << 20;

    public bool AtEnd => bytes.IsEmpty;

    public int Int() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)).Span);

    public T[] Array<T>()
        where T : unmanaged => Span<T>().ToArray();

    /// <summary>An array, where it lies in the file.</summary>
    public ReadOnlySpan<T> Span<T>()
        where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(BytesOf<T>().Span);

    /// <summary>The bytes of an array, where they lie in the file.</summary>
    public ReadOnlyMemory<byte> BytesOf<T>()
        where T : unmanaged => Take((long)Int() * Unsafe.SizeOf<T>());

    /// <summary>An array of bytes, each widened and shifted left.</summary>
    public short[] Widened(bool isSigned, int shift)
    {
        ReadOnlySpan<byte> narrow = Take(Int()).Span;

        // These are most of a model. Pinned, they are not copied to fresh pages by the first collection of garbage.
        short[] wide = GC.AllocateUninitializedArray<short>(narrow.Length, pinned: true);

        // Flipping the top bit and taking it off again extends the sign.
        short sign = (short)(isSigned ? 0x80 : 0);
        Vector128<short> signs = Vector128.Create(sign);
        int at = 0;
        for (; at <= narrow.Length - Vector128<byte>.Count; at += Vector128<byte>.Count)
        {
            (Vector128<ushort> lower, Vector128<ushort> upper) = Vector128.Widen(Vector128.Create(narrow[at..]));
            (((lower.AsInt16() ^ signs) - signs) << shift).CopyTo(wide.AsSpan(at));
            (((upper.AsInt16() ^ signs) - signs) << shift).CopyTo(wide.AsSpan(at + Vector128<short>.Count));
        }

        for (; at < narrow.Length; at++)
        {
            wide[at] = (short)(((narrow[at] ^ sign) - sign) << shift);
        }

        return wide;
    }

    public string[] Strings()
    {
        var values = new List<string>();
        int count = Int();
        Require.Within(count, 0, MaxStrings, "number of texts");
        while (values.Count < count)
        {
            ReadOnlySpan<byte> text = Take(Int()).Span;
            Require.That(Utf8.IsValid(text), "text");
            values.Add(Encoding.UTF8.GetString(text));
        }

        return [.. values];
    }

    /// <summary>A tag, and the bytes that it stands for.</summary>
    public (string Tag, ReadOnlyMemory<byte> Bytes) Section() =>
        (Encoding.ASCII.GetString(Take(FileKind.TagLength).Span), Take(Int()));

    public AffineMap Map(int outputLimit) => new(Array<short>(), Array<short>(), Int(), outputLimit);

    /// <summary>A map whose weights take 8 bits, and whose outputs can be another's inputs.</summary>
    public AffineMap NarrowMap() => new(Widened(isSigned: true, shift: 0), Array<short>(), Int(), AffineMap.InputLimit);

    public ReadOnlyMemory<byte> Take(long length)
    {
        Require.That(length >= 0 && length <= bytes.Length, "field length");
        ReadOnlyMemory<byte> taken = bytes[..(int)length];
        bytes = bytes[(int)length..];
        return taken;
    }
}
