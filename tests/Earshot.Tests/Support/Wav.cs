using System.Runtime.InteropServices;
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
    public static byte[] Encode(IEnumerable<double> samples, int encoding, int bits, int rate, int channels) =>
        Of([.. samples.SelectMany(sample => Encode(sample, encoding, bits))], encoding, bits, rate, channels);

    public static byte[] Of(byte[] data, int encoding, int bits, int rate, int channels) =>
    [
        .. "RIFF"u8, .. Field(36 + data.Length, 4), .. "WAVEfmt "u8, .. Field(16, 4),
        .. Field(encoding, 2), .. Field(channels, 2), .. Field(rate, 4), .. Field(rate * channels * bits / 8, 4),
        .. Field(channels * bits / 8, 2), .. Field(bits, 2),
        .. "data"u8, .. Field(data.Length, 4), .. data,
    ];

    public static byte[] Field(long value, int length) => BitConverter.GetBytes(value)[..length];

    public static byte[] Patched(this byte[] file, int offset, long value, int length) =>
        [.. file[..offset], .. Field(value, length), .. file[(offset + length)..]];

    private static byte[] Encode(double sample, int encoding, int bits) => (encoding, bits) switch
    {
        (Float, 32) => BitConverter.GetBytes((float)sample),
        (Float, _) => BitConverter.GetBytes(sample),
        (ALaw, _) => [ALawEncoder.LinearToALawSample((short)(sample * 32768))],
        (MuLaw, _) => [MuLawEncoder.LinearToMuLawSample((short)(sample * 32768))],
        (_, 8) => [(byte)Math.Round(128 + sample * 128)],
        _ => Field((long)Math.Round(Math.ScaleB(sample, bits - 1)), bits / 8),
    };
}
