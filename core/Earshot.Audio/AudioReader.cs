using System.Runtime.InteropServices;
using Earshot.Audio.Containers;
using Earshot.Audio.Conversion;
using NAudio.Wave;

namespace Earshot.Audio;

/// <summary>
/// A reader of WAV audio of any common rate, depth and channel count, which gives the 16 kHz mono that a recognizer
/// takes. Audio that is too faint or too loud for 16 bits is brought into their range, so the samples are no measure of
/// its level.
/// </summary>
public sealed class AudioReader : IDisposable
{
    private readonly Stream _stream;
    private readonly ISampleSource _source;
    private readonly int? _channel;

    /// <summary>Null while the samples need no conversion.</summary>
    private FormatConverter? _converter;

    private AudioReader(Stream stream, ISampleSource source, int? channel)
    {
        _stream = stream;
        _source = source;
        _channel = channel;
        _converter = CreateConverter();
    }

    /// <summary>What was odd about the input, once it has been read to its end; null if nothing was.</summary>
    internal string? Warning => _source.Warning;

    /// <summary>Opens a WAV file.</summary>
    /// <exception cref="AudioFormatException">The file is not WAV audio that can be read.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static AudioReader Open(string path) => Open(File.OpenRead(path), path, raw: null, channel: null);

    /// <summary>
    /// Opens a WAV stream, which need not seek. The reader owns the stream, and closes it on failure too.
    /// </summary>
    /// <exception cref="AudioFormatException">The stream is not WAV audio that can be read.</exception>
    public static AudioReader Open(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Open(stream, path: null, raw: null, channel: null);
    }

    /// <summary>Opens whatever a user gave. The reader owns the stream, and closes it on failure too.</summary>
    /// <param name="stream">It need not seek.</param>
    /// <param name="path">The file that the stream reads, if any, for messages.</param>
    /// <param name="raw">The format to assume if there is no header; null refuses such input.</param>
    /// <param name="channel">The one to use, counted from 1; null mixes them all.</param>
    internal static AudioReader Open(Stream stream, string? path, AudioFormat? raw, int? channel) =>
        Create(stream, path, channel, input => Container.Open(input, raw));

    /// <summary>Opens a sound card's samples, and reads none of them yet. The reader owns the stream.</summary>
    /// <param name="stream">Interleaved little-endian samples. It is read in whole frames, and need not seek.</param>
    /// <param name="format">PCM of 8 (unsigned), 16, 24 (packed) or 32 bits, floating point, A-law or µ-law.</param>
    /// <param name="channel">The one to use, counted from 1; null mixes them all.</param>
    internal static AudioReader OpenRaw(Stream stream, WaveFormat format, int? channel) =>
        Create(stream, path: null, channel, input => new RawSource(
            input, AudioFormat.Of(format.Encoding, format.BitsPerSample, format.SampleRate, format.Channels)));

    /// <summary>
    /// Reads the next samples, and returns how many: zero at the end. It may wait until the span is full.
    /// </summary>
    /// <exception cref="AudioFormatException">A later recording in the same stream cannot be read.</exception>
    public int Read(Span<short> samples)
    {
        try
        {
            while (true)
            {
                int count = _converter?.Read(samples) ?? _source.Read(MemoryMarshal.AsBytes(samples)) / sizeof(short);
                if (count > 0 || samples.IsEmpty || !_source.MoveToNextFormat())
                {
                    return count;
                }

                _converter = CreateConverter();
            }
        }
        catch (AudioFormatException fault) when (fault.AwaitsCommand)
        {
            throw new AudioFormatException($"after its first recording, {fault.Message}; convert each on its own");
        }
    }

    /// <summary>Closes the input.</summary>
    public void Dispose() => _stream.Dispose();

    private static AudioReader Create(
        Stream stream, string? path, int? channel, Func<PeekableInput, ISampleSource> openSource)
    {
        try
        {
            return new AudioReader(stream, openSource(new PeekableInput(stream)), channel);
        }
        catch (Exception fault)
        {
            stream.Dispose();
            if (fault is AudioFormatException { AwaitsCommand: true } convertible)
            {
                throw convertible.WithCommandFor(path);
            }

            throw;
        }
    }

    private FormatConverter? CreateConverter()
    {
        int channels = _source.Format.Channels;
        if (_channel < 1 || _channel > channels)
        {
            throw new AudioFormatException(
                $"it has no channel {_channel}; " + (channels == 1 ? "choose 1" : $"choose one from 1 to {channels}"));
        }

        return _source.Format == AudioFormat.Native ? null : new FormatConverter(_source, _channel);
    }
}
