using System.Runtime.InteropServices;
using NAudio.Wave;

namespace Earshot.Audio;

/// <summary>
/// Reads WAV audio of any common rate, depth and channel count as the 16 kHz mono that a recognizer takes.
/// </summary>
public sealed class AudioReader : IDisposable
{
    private readonly Stream _stream;
    private readonly WaveData _data;
    private readonly FormatConverter? _converter;

    private AudioReader(Stream stream, WaveHeader header, int? channel)
    {
        _stream = stream;
        _data = new WaveData(stream, header);
        bool isNative = _data.WaveFormat
            is { Encoding: WaveFormatEncoding.Pcm, BitsPerSample: 16, Channels: 1, SampleRate: Recognizer.SampleRate };
        _converter = isNative ? null : new FormatConverter(_data, channel);
    }

    /// <summary>
    /// The input has ended before the length that its header promised. All that was there has been read.
    /// </summary>
    internal bool WasCutShort => _data.WasCutShort;

    /// <summary>Opens a WAV file.</summary>
    /// <exception cref="AudioFormatException">The file is not WAV audio that can be read.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static AudioReader Open(string path) => Open(File.OpenRead(path));

    /// <summary>
    /// Opens a WAV stream, which need not seek. The reader owns the stream, and closes it on failure too.
    /// </summary>
    /// <exception cref="AudioFormatException">The stream is not WAV audio that can be read.</exception>
    public static AudioReader Open(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        try
        {
            return new AudioReader(stream, WaveHeader.Read(stream), null);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>Opens samples that have no header, such as a sound card's. The reader owns the stream.</summary>
    /// <param name="stream">Interleaved little-endian samples. It is read 20 ms at a time, and need not seek.</param>
    /// <param name="format">PCM of 8 (unsigned), 16, 24 (packed) or 32 bits, floating point, A-law or µ-law.</param>
    /// <param name="channel">The one to use, counted from 1; null leaves the choice to the reader.</param>
    internal static AudioReader OpenRaw(Stream stream, WaveFormat format, int? channel) =>
        channel < 1 || channel > format.Channels
            ? throw new AudioFormatException($"it has no channel {channel}; choose one from 1 to {format.Channels}")
            : new AudioReader(stream, new WaveHeader(format, null, false), channel);

    /// <summary>
    /// Reads the next samples, and returns how many: zero at the end. It may wait until the span is full.
    /// </summary>
    public int Read(Span<short> samples) =>
        _converter?.Read(samples) ?? _data.Read(MemoryMarshal.AsBytes(samples)) / sizeof(short);

    /// <summary>Closes the input.</summary>
    public void Dispose() => _stream.Dispose();
}
