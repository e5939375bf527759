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
    private readonly ChannelChoice _choice;

    /// <summary>Null while the samples need no conversion.</summary>
    private FormatConverter? _converter;

    private AudioReader(Stream stream, ISampleSource source, ChannelChoice choice)
    {
        _stream = stream;
        _source = source;
        _choice = choice;
        _converter = CreateConverter();
    }

    /// <summary>What was odd about the input, once it has been read to its end; null if nothing was.</summary>
    internal string? Warning => _source.Warning;

    /// <summary>
    /// Why the input, in its present format, lacks the reference that was chosen; null if it does not.
    /// </summary>
    internal string? MissingReference { get; private set; }

    /// <summary>Opens a WAV file.</summary>
    /// <exception cref="AudioFormatException">The file is not WAV audio that can be read.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static AudioReader Open(string path) => Open(File.OpenRead(path), path, raw: null);

    /// <summary>
    /// Opens a WAV stream, which need not seek. The reader owns the stream, and closes it on failure too.
    /// </summary>
    /// <exception cref="AudioFormatException">The stream is not WAV audio that can be read.</exception>
    public static AudioReader Open(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Open(stream, path: null, raw: null);
    }

    /// <summary>Opens whatever a user gave. The reader owns the stream, and closes it on failure too.</summary>
    /// <param name="stream">It need not seek.</param>
    /// <param name="path">The file that the stream reads, if any, for messages.</param>
    /// <param name="raw">The format to assume if there is no header; null refuses such input.</param>
    /// <param name="choice">By default, all channels are mixed.</param>
    internal static AudioReader Open(Stream stream, string? path, AudioFormat? raw, ChannelChoice choice = default) =>
        Create(stream, path, choice, input => Container.Open(input, raw));

    /// <summary>Opens a sound card's samples, and reads none of them yet. The reader owns the stream.</summary>
    /// <param name="stream">Interleaved little-endian samples. It is read in whole frames, and need not seek.</param>
    /// <param name="format">PCM of 8 (unsigned), 16, 24 (packed) or 32 bits, floating point, A-law or µ-law.</param>
    /// <param name="choice">By default, all channels are mixed.</param>
    internal static AudioReader OpenRaw(Stream stream, WaveFormat format, ChannelChoice choice = default) =>
        Create(stream, path: null, choice, input => new RawSource(
            input, AudioFormat.Of(format.Encoding, format.BitsPerSample, format.SampleRate, format.Channels)));

    /// <summary>Opens samples that come by some other way than a stream.</summary>
    internal static AudioReader Open(ISampleSource source) => new(Stream.Null, source, choice: default);

    /// <summary>
    /// Reads the next samples, and returns how many: zero at the end. It may wait until the span is full.
    /// </summary>
    /// <exception cref="AudioFormatException">A later recording in the same stream cannot be read.</exception>
    public int Read(Span<short> samples) => Read(samples, []);

    /// <summary>Closes the input.</summary>
    public void Dispose() => _stream.Dispose();

    /// <inheritdoc cref="Read(Span{short})"/>
    /// <param name="samples">They are silence if the input is only a reference.</param>
    /// <param name="reference">Gets an interleaved frame of the chosen reference for each of them.</param>
    internal int Read(Span<short> samples, Span<short> reference)
    {
        try
        {
            while (true)
            {
                int count = _converter?.Read(samples, reference)
                    ?? _source.Read(MemoryMarshal.AsBytes(samples)) / sizeof(short);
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

    private static AudioReader Create(
        Stream stream, string? path, ChannelChoice choice, Func<PeekableInput, ISampleSource> openSource)
    {
        try
        {
            return new AudioReader(stream, openSource(new PeekableInput(stream)), choice);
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
        MissingReference = _choice.ExplainMissingReference(_source.Format.Channels);
        return _source.Format == AudioFormat.Native && _choice is { Microphone: null or 1, Reference: null }
            ? null
            : new FormatConverter(_source, _choice);
    }
}
