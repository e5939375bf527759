using System.Runtime.InteropServices;

namespace Earshot.Host;

internal static class WaveFile
{
    /// <summary>A whole WAV file of 16 kHz mono.</summary>
    public static byte[] Of(short[] samples)
    {
        const int Pcm = 1, Mono = 1, FrameBytes = sizeof(short), Rate = Recognizer.SampleRate;
        ReadOnlySpan<byte> data = MemoryMarshal.AsBytes<short>(samples);
        ReadOnlySpan<byte> format =
            MemoryMarshal.AsBytes([Pcm | Mono << 16, Rate, Rate * FrameBytes, FrameBytes | 8 * FrameBytes << 16]);
        return Chunk("RIFF"u8, [.. "WAVE"u8, .. Chunk("fmt "u8, format), .. Chunk("data"u8, data)]);
    }

    private static byte[] Chunk(ReadOnlySpan<byte> tag, ReadOnlySpan<byte> body) =>
        [.. tag, .. BitConverter.GetBytes(body.Length), .. body];
}
