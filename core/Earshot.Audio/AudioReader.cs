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

    private AudioReader(Stream stream)
    {
        _stream = stream;
        _data = new WaveData(stream, WaveHeader.Read(stream));
        bool isNative = _data.WaveFormat
            is { Encoding: WaveFormatEncoding.Pcm, BitsPerSample: 16, Channels: 1, SampleRate: Recognizer.SampleRate };
        _converter = isNative ? null : new FormatConverter(_data);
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
            return new AudioReader(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Reads the next samples, and returns how many: zero at the end. It may wait until the span is full.
    /// </summary>
    public int Read(Span<short> samples) =>
        _converter?.Read(samples) ?? _data.Read(MemoryMarshal.AsBytes(samples)) / sizeof(short);

    /// <summary>Closes the input.</summary>
    public void Dispose() => _stream.Dispose();
}
