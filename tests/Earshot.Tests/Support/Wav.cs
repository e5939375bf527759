using System.Runtime.InteropServices;
using System.Text;
using NAudio.Codecs;

namespace Earshot.Tests.Support;

/// <summary>Writes WAV files byte by byte, so that a test controls every field.</summary>
internal static class Wav
{
    public const int Pcm = 1;
    public const int Float = 3;
    public const int ALaw = 6;
    public const int MuLaw = 7;
    public const int HeaderLength = 44;

    public static byte[] Of(short[] samples) => Of(MemoryMarshal.AsBytes<short>(samples).ToArray(), Pcm, 16, 16000, 1);

    /// <summary>From interleaved samples whose full scale is 1.</summary>
    public static byte[] Encode(IEnumerable<double> samples, int encoding, int bits, int rate, int channels)
    {
        var data = new List<byte>();
        foreach (double sample in samples)
        {
            long stored = Encode(sample, encoding, bits);
            data.AddRange(MemoryMarshal.AsBytes([stored])[..(bits / 8)]);
        }

        return Of([.. data], encoding, bits, rate, channels);
    }

    public static byte[] Of(byte[] data, int encoding, int bits, int rate, int channels) =>
    [
        .. "RIFF"u8, .. Field(36 + data.Length, 4), .. "WAVEfmt "u8, .. Field(16, 4),
        .. Field(encoding, 2), .. Field(channels, 2), .. Field(rate, 4), .. Field(rate * channels * bits / 8, 4),
        .. Field(channels * bits / 8, 2), .. Field(bits, 2),
        .. "data"u8, .. Field(data.Length, 4), .. data,
    ];

    /// <summary>As many frames as the first channel has.</summary>
    public static IEnumerable<double> Interleave(params double[][] channels) =>
        Enumerable.Range(0, channels.Length * channels[0].Length)
            .Select(i => channels[i % channels.Length][i / channels.Length]);

    /// <summary>With its padding.</summary>
    public static byte[] Chunk(string name, byte[] body) =>
        [.. Encoding.ASCII.GetBytes(name), .. Field(body.Length, 4), .. body, .. new byte[body.Length % 2]];

    /// <summary>With these sizes for the whole file and for its samples.</summary>
    public static byte[] Claiming(this byte[] file, long fileLength, long dataLength) =>
        file.Patched(4, fileLength, 4).Patched(40, dataLength, 4);

    public static byte[] Field(long value, int length) => BitConverter.GetBytes(value)[..length];

    public static byte[] Patched(this byte[] file, int offset, long value, int length) =>
        [.. file[..offset], .. Field(value, length), .. file[(offset + length)..]];

    private static long Encode(double sample, int encoding, int bits) => (encoding, bits) switch
    {
        (Float, 32) => BitConverter.SingleToInt32Bits((float)sample),
        (Float, _) => BitConverter.DoubleToInt64Bits(sample),
        (ALaw, _) => ALawEncoder.LinearToALawSample((short)(sample * 32768)),
        (MuLaw, _) => MuLawEncoder.LinearToMuLawSample((short)(sample * 32768)),
        (_, 8) => 128 + Quantize(sample, bits),
        _ => Quantize(sample, bits),
    };

    private static long Quantize(double sample, int bits)
    {
        long fullScale = 1L << (bits - 1);
        return Math.Clamp((long)Math.Round(sample * fullScale), -fullScale, fullScale - 1);
    }
}
