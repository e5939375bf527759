using System.Runtime.InteropServices;
using NAudio.Wave;

namespace Earshot.Audio;

/// <summary>The bytes of a WAV stream's samples, in whole frames however a pipe delivers them.</summary>
internal sealed class WaveData(Stream stream, WaveHeader header) : IWaveProvider
{
    private long _remaining = header.DataLength ?? long.MaxValue;

    public WaveFormat WaveFormat => header.Format;

    /// <summary>The stream has ended before the length that its header promised.</summary>
    public bool WasCutShort { get; private set; }

    public int Read(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, _remaining)];
        int count = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        _remaining -= count;
        if (count < buffer.Length)
        {
            WasCutShort = header.DataLength is not null;
            _remaining = 0;
        }

        if (header.HasEmptyTopByte)
        {
            foreach (ref int sample in MemoryMarshal.Cast<byte, int>(buffer[..count]))
            {
                sample <<= 8;
            }
        }

        return count - count % WaveFormat.BlockAlign;
    }
}
