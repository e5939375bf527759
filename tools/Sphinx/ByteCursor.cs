using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace Earshot.Tools.Sphinx;

/// <summary>A reader of a Sphinx file's fields. No count is believed beyond the bytes that are there.</summary>
internal sealed class ByteCursor(byte[] bytes)
{
    /// <summary>The file was written on a big-endian machine.</summary>
    public bool IsSwapped { get; set; }

    public int Position { get; private set; }

    public int Remaining => bytes.Length - Position;

    public int Int() => Ints(1)[0];

    public int[] Ints(long count)
    {
        int[] values = MemoryMarshal.Cast<byte, int>(Take(count * sizeof(int))).ToArray();
        if (IsSwapped)
        {
            BinaryPrimitives.ReverseEndianness(values, values);
        }

        return values;
    }

    public ushort[] Shorts(long count)
    {
        ushort[] values = MemoryMarshal.Cast<byte, ushort>(Take(count * sizeof(ushort))).ToArray();
        if (IsSwapped)
        {
            BinaryPrimitives.ReverseEndianness(values, values);
        }

        return values;
    }

    /// <summary>The text up to a byte, which is passed over too.</summary>
    public string TextUntil(byte end)
    {
        string text = Encoding.UTF8.GetString(Take(bytes.AsSpan(Position).IndexOf(end)));
        Take(1);
        return text;
    }

    public ReadOnlySpan<byte> Take(long length)
    {
        Require.That(length >= 0 && length <= Remaining, "length");
        Position += (int)length;
        return bytes.AsSpan(Position - (int)length, (int)length);
    }
}
