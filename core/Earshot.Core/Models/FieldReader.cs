using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using Earshot.Arithmetic;

namespace Earshot.Models;

/// <summary>Reads fields in order. No count is believed beyond the bytes that are there.</summary>
internal sealed class FieldReader(ReadOnlyMemory<byte> bytes)
{
    public bool AtEnd => bytes.IsEmpty;

    public int Int() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)).Span);

    public T[] Array<T>()
        where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(Take((long)Int() * Unsafe.SizeOf<T>()).Span).ToArray();

    public string[] Strings()
    {
        var values = new List<string>();
        for (int remaining = Int(); remaining > 0; remaining--)
        {
            ReadOnlySpan<byte> text = Take(Int()).Span;
            Require.That(Utf8.IsValid(text), "text");
            values.Add(Encoding.UTF8.GetString(text));
        }

        return [.. values];
    }

    public AffineMap Map(int outputLimit) => new(Array<short>(), Array<short>(), Int(), outputLimit);

    /// <summary>A map whose weights take 8 bits, and whose outputs can be another's inputs.</summary>
    public AffineMap NarrowMap() => new(
        System.Array.ConvertAll(Array<sbyte>(), weight => (short)weight), Array<short>(), Int(), AffineMap.InputLimit);

    public ReadOnlyMemory<byte> Take(long length)
    {
        Require.That(length >= 0 && length <= bytes.Length, "field length");
        ReadOnlyMemory<byte> taken = bytes[..(int)length];
        bytes = bytes[(int)length..];
        return taken;
    }
}
