using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Earshot.FixedPoint;

namespace Earshot.Serialization;

/// <summary>A writer of the sectioned envelope: tagged sections, with a header and a checksum.</summary>
internal sealed class SectionWriter
{
    private readonly List<byte> _bytes = [];
    private readonly FileKind _kind;

    /// <param name="version">The oldest that can hold the contents, so that the most releases read them.</param>
    public SectionWriter(FileKind kind, int version = 1)
    {
        (_kind, Version) = (kind, version);
        _bytes.AddRange(Encoding.ASCII.GetBytes(kind.Magic));
        Int(version);
        Int(0);
    }

    public int Version { get; }

    public void Section(string tag, Action writeFields)
    {
        _bytes.AddRange(Encoding.ASCII.GetBytes(tag));
        Int(0);
        int start = _bytes.Count;
        writeFields();
        Patch(start - sizeof(int), _bytes.Count - start);
    }

    public void Int(int value) => Ints(value);

    public void Ints(params ReadOnlySpan<int> values) => _bytes.AddRange(MemoryMarshal.AsBytes(values));

    public void Array<T>(T[] values)
        where T : unmanaged
    {
        Int(values.Length);
        _bytes.AddRange(MemoryMarshal.AsBytes<T>(values));
    }

    public void Strings(IReadOnlyList<string> values)
    {
        Int(values.Count);
        foreach (string value in values)
        {
            Array(Encoding.UTF8.GetBytes(value));
        }
    }

    public void Map(AffineMap map)
    {
        Array(map.Weights);
        Array(map.Biases);
        Int(map.Shift);
    }

    /// <summary>A map whose weights fit 8 bits.</summary>
    public void NarrowMap(AffineMap map)
    {
        Array(System.Array.ConvertAll(map.Weights, weight => checked((sbyte)weight)));
        Array(map.Biases);
        Int(map.Shift);
    }

    public byte[] Finish()
    {
        Patch(FileKind.HeaderLength - sizeof(int), _bytes.Count + FileKind.ChecksumLength);
        Int(unchecked((int)Crc32.HashToUInt32(CollectionsMarshal.AsSpan(_bytes))));
        return _bytes.Count <= FileKind.MaxLength ? [.. _bytes] : throw _kind.TooLarge();
    }

    private void Patch(int offset, int value) =>
        BinaryPrimitives.WriteInt32LittleEndian(CollectionsMarshal.AsSpan(_bytes)[offset..], value);
}
