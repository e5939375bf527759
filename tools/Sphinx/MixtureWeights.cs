using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Earshot.Tools.Sphinx;

/// <summary>Mixture weights, read into Sphinx's own 8-bit scale, by state, stream and Gaussian.</summary>
internal static class MixtureWeights
{
    /// <summary>A weight is exp(−step × its byte). Sphinx counts in powers of 1.0001, and drops ten bits.</summary>
    public static readonly double Step = 1024 * Math.Log(1.0001);

    /// <summary>Sphinx's default floor.</summary>
    private const double LowestWeight = 1e-7;

    private const int LongestTitle = 999;

    /// <summary>From <c>mixture_weights</c>, which holds counts.</summary>
    public static byte[] ReadCounts(byte[] bytes, int stateCount, int streamCount, int size)
    {
        ParameterFile file = ParameterFile.ReadCube(bytes);
        Require.That(file.Sizes.SequenceEqual([stateCount, streamCount, size]), "sizes, which do not match the means");
        Require.That(file.Values.All(count => count >= 0), "weight");
        return
        [
            .. from counts in file.Values.Chunk(size)
               let total = Math.Max(counts.Sum(count => (double)count), double.Epsilon)
               from count in counts
               select (byte)Math.Round(-Math.Log(Math.Max(count / total, LowestWeight)) / Step),
        ];
    }

    /// <summary>
    /// From <c>sendump</c>, where the state comes last, and a weight may be 4 bits that index a table.
    /// </summary>
    public static byte[] ReadDump(byte[] bytes, int stateCount, int streamCount, int size)
    {
        var file = new ByteCursor(bytes);
        Dictionary<string, int> header = ReadHeader(file);
        int clusterCount = header.GetValueOrDefault("cluster_count");
        int[] sizes = clusterCount == 0
            ? file.Ints(2)
            : [header.GetValueOrDefault("mixture_count", size), header.GetValueOrDefault("model_count", stateCount)];
        Require.That(
            sizes[0] == size && sizes[1] >= stateCount
                && header.GetValueOrDefault("feature_count", streamCount) == streamCount,
            "sizes, which do not match the means");
        bool isPacked = header.GetValueOrDefault("cluster_bits", 8) == 4;
        Require.That(isPacked ? clusterCount is 15 or 16 : clusterCount == 0, "number of clusters");
        ReadOnlySpan<byte> clusters = file.Take(isPacked ? 16 : 0);
        long rowLength = isPacked ? (sizes[1] + 1L) / 2 : sizes[1];
        int rowCount = streamCount * size;
        ReadOnlySpan<byte> rows = file.Take(rowCount * rowLength);
        byte[] weights = new byte[stateCount * rowCount];
        for (int row = 0; row < rowCount; row++)
        {
            ReadOnlySpan<byte> own = rows[(int)(row * rowLength)..];
            for (int state = 0; state < stateCount; state++)
            {
                weights[state * rowCount + row] =
                    isPacked ? clusters[own[state / 2] >> (state % 2 * 4) & 15] : own[state];
            }
        }

        return weights;
    }

    /// <summary>Strings with their lengths before them, some of which are a name and a number.</summary>
    private static Dictionary<string, int> ReadHeader(ByteCursor file)
    {
        int length = file.Int();
        file.IsSwapped = length is < 1 or > LongestTitle;
        Dictionary<string, int> header = [];
        length = file.IsSwapped ? BinaryPrimitives.ReverseEndianness(length) : length;
        for (; length != 0; length = file.Int())
        {
            if (Encoding.ASCII.GetString(file.Take(length)).TrimEnd('\0').Split(' ') is [string name, string text]
                && int.TryParse(text, CultureInfo.InvariantCulture, out int value))
            {
                header[name] = value;
            }
        }

        return header;
    }
}
