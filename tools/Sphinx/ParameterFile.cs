using System.Buffers.Binary;
using System.Numerics;

namespace Earshot.Tools.Sphinx;

/// <summary>An array of floats in Sphinx's "s3" format, with its sizes, outermost first.</summary>
internal sealed record ParameterFile(int[] Sizes, float[] Values)
{
    private const int ByteOrderMark = 0x11223344;

    /// <summary>Mixture weights by state, stream and Gaussian, or transitions by matrix, row and column.</summary>
    public static ParameterFile ReadCube(byte[] bytes) => Read(bytes, file => file.Ints(3));

    /// <summary>Means or variances by codebook, stream, Gaussian and feature.</summary>
    public static ParameterFile ReadGaussians(byte[] bytes) => Read(bytes, file =>
    {
        int[] sizes = file.Ints(3);
        int[] widths = file.Ints(sizes[1]);
        Require.That(widths.Distinct().Count() == 1, "streams, which differ in width");
        return [.. sizes, widths[0]];
    });

    private static ParameterFile Read(byte[] bytes, Func<ByteCursor, int[]> readSizes)
    {
        var file = new ByteCursor(bytes);
        Require.That(file.TextUntil((byte)'\n').Trim() == "s3", "header");
        bool hasChecksum = false;
        while (file.TextUntil((byte)'\n').Trim() is not "endhdr" and string line)
        {
            hasChecksum |= line.StartsWith("chksum0", StringComparison.Ordinal);
        }

        int mark = file.Int();
        file.IsSwapped = mark == BinaryPrimitives.ReverseEndianness(ByteOrderMark);
        Require.That(mark == ByteOrderMark || file.IsSwapped, "byte order");
        int start = file.Position;
        int[] sizes = readSizes(file);
        float[] values = Array.ConvertAll(file.Ints(file.Int()), BitConverter.Int32BitsToSingle);
        Require.That(sizes.All(size => size > 0) && sizes.Aggregate(1.0, (a, b) => a * b) == values.Length, "sizes");
        if (hasChecksum)
        {
            int[] words =
                new ByteCursor(bytes[start..]) { IsSwapped = file.IsSwapped }.Ints((file.Position - start) / 4);
            uint sum = words.Aggregate(0u, (before, word) => BitOperations.RotateLeft(before, 20) + (uint)word);
            Require.That(sum == (uint)file.Int(), "checksum");
        }

        Require.That(Array.TrueForAll(values, float.IsFinite), "number");
        return new ParameterFile(sizes, values);
    }
}
