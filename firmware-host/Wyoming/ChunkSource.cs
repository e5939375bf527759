using Earshot.Audio;
using Earshot.Audio.Containers;
using Earshot.Text;

namespace Earshot.Host.Wyoming;

/// <summary>The samples of one audio stream of a client. A frame may lie across two chunks.</summary>
/// <param name="nextChunk">Reads on to the stream's next chunk; null at its end.</param>
internal sealed class ChunkSource(EventReader reader, Func<WyomingEvent?> nextChunk) : ISampleSource
{
    private AudioFormat? _coming;
    private bool _isInChunk, _hasEnded;

    public AudioFormat Format { get; private set; } = AudioFormat.Native;

    public string? Warning => null;

    /// <summary>That of the latest chunk, if it has one.</summary>
    public long? Timestamp { get; private set; }

    /// <exception cref="InputException">The event does not describe audio that can be read.</exception>
    public static AudioFormat FormatOf(WyomingEvent audio) =>
        audio is
        {
            Rate: >= AudioFormat.LowestRate and <= AudioFormat.HighestRate and long rate,
            Width: >= 1 and <= sizeof(int) and long width,
            Channels: >= 1 and <= AudioFormat.MaxChannels and long channels,
        }
            ? new AudioFormat(new SampleFormat(SampleEncoding.Signed, (int)width), (int)rate, (int)channels)
            : throw new InputException(
                $"Wyoming: this audio cannot be read; send a rate from {AudioFormat.LowestRate} to "
                + $"{AudioFormat.HighestRate}, a width from 1 to 4, and 1 to {AudioFormat.MaxChannels} channels");

    public int Read(Span<byte> frames)
    {
        int filled = 0;
        while (filled < frames.Length && _coming is null && !_hasEnded)
        {
            if (_isInChunk && reader.PeekPayload() is { IsEmpty: false } bytes)
            {
                int count = Math.Min(bytes.Length, frames.Length - filled);
                bytes[..count].CopyTo(frames[filled..]);
                reader.SkipPayload(count);
                filled += count;
            }
            else
            {
                MoveToNextChunk();
            }
        }

        return filled - filled % Format.FrameBytes;
    }

    public bool MoveToNextFormat()
    {
        bool hasNext = _coming is not null;
        (Format, _coming) = (_coming ?? Format, null);
        return hasNext;
    }

    /// <summary>
    /// Clients send 8 bits signed, as Python's audioop has them, or unsigned, as a WAV file does. Sound lies about its
    /// zero, so the reading in which it is quieter is the right one.
    /// </summary>
    private static SampleEncoding EncodingOfBytes(ReadOnlySpan<byte> samples)
    {
        int balance = 0;
        foreach (byte sample in samples)
        {
            balance += Math.Abs((int)(sbyte)sample) - Math.Abs(sample - 128);
        }

        return balance > 0 ? SampleEncoding.Unsigned : SampleEncoding.Signed;
    }

    private void MoveToNextChunk()
    {
        if (nextChunk() is not WyomingEvent chunk)
        {
            _hasEnded = true;
            return;
        }

        (_isInChunk, Timestamp) = (true, chunk.Timestamp);
        AudioFormat format = FormatOf(chunk);
        AudioFormat stated = Format with { Sample = new(SampleEncoding.Signed, Format.Sample.Bytes) };
        if (reader.PayloadLeft > 0 && format != stated)
        {
            _coming = format.Sample.Bytes > 1
                ? format
                : format with { Sample = new(EncodingOfBytes(reader.PeekPayload()), 1) };
        }
    }
}
