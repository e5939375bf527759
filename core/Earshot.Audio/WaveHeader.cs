using System.Buffers.Binary;
using NAudio.Wave;

namespace Earshot.Audio;

/// <summary>
/// What precedes the samples of a WAV stream. NAudio's own reader needs to seek and believes the sizes, which rules
/// out pipes and whatever was recorded into one.
/// </summary>
/// <param name="Format">Its bits per sample are those of the container.</param>
/// <param name="DataLength">In bytes; null where the writer could not know it.</param>
/// <param name="HasEmptyTopByte">Samples are 24 bits at the bottom of 32, as arecord writes S24_LE.</param>
internal sealed record WaveHeader(WaveFormat Format, long? DataLength, bool HasEmptyTopByte)
{
    public const int LowestRate = 4000;
    public const int HighestRate = 384_000;
    public const int MaxChannels = 64;

    private const string Cure = "convert it with: ffmpeg -i INPUT -ar 16000 -ac 1 OUTPUT.wav";
    private const int ShortestFormat = 16;
    private const int ExtensibleFormat = 40;

    /// <summary>
    /// Writers into a pipe claim zero, or about 2 or 4 GiB; sox rounds 0x7FFFF000 down to whole frames.
    /// </summary>
    private const uint LowestPlaceholderLength = 0x7FFF_0000;

    /// <summary>Reads up to the first sample, and no further.</summary>
    public static WaveHeader Read(Stream stream)
    {
        Span<byte> riff = stackalloc byte[12];
        int count = stream.ReadAtLeast(riff, riff.Length, throwOnEndOfStream: false);
        if (!riff.StartsWith("RIFF"u8) || !riff.EndsWith("WAVE"u8))
        {
            throw new AudioFormatException(
                count == 0 ? "it is empty; give a WAV recording" : $"not a WAV file; {Cure}");
        }

        try
        {
            return ReadChunks(stream);
        }
        catch (EndOfStreamException)
        {
            throw new AudioFormatException("the WAV file ends before its audio starts; copy or record it again");
        }
    }

    private static WaveHeader ReadChunks(Stream stream)
    {
        Span<byte> chunk = stackalloc byte[8];
        Span<byte> format = stackalloc byte[ExtensibleFormat];
        WaveHeader? header = null;
        while (true)
        {
            stream.ReadExactly(chunk);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(chunk[4..]);
            if (chunk.StartsWith("data"u8))
            {
                return header is null
                    ? throw new AudioFormatException($"the WAV file has no format before its audio; {Cure}")
                    : header with { DataLength = length is 0 or >= LowestPlaceholderLength ? null : length };
            }

            int taken = 0;
            if (chunk.StartsWith("fmt "u8))
            {
                taken = (int)Math.Min(length, ExtensibleFormat);
                stream.ReadExactly(format[..taken]);
                header = ParseFormat(format[..taken]);
            }

            Skip(stream, (long)length - taken + length % 2);
        }
    }

    private static WaveHeader ParseFormat(ReadOnlySpan<byte> fields)
    {
        bool isExtensible = fields.StartsWith((ReadOnlySpan<byte>)[0xFE, 0xFF]);
        if (fields.Length < (isExtensible ? ExtensibleFormat : ShortestFormat))
        {
            throw new AudioFormatException($"the WAV file's format is incomplete; {Cure}");
        }

        // An extensible header names its encoding in the first two bytes of a GUID.
        var encoding = (WaveFormatEncoding)BinaryPrimitives.ReadUInt16LittleEndian(fields[(isExtensible ? 24 : 0)..]);
        int channels = BinaryPrimitives.ReadUInt16LittleEndian(fields[2..]);
        uint rate = BinaryPrimitives.ReadUInt32LittleEndian(fields[4..]);
        int frameBytes = BinaryPrimitives.ReadUInt16LittleEndian(fields[12..]);
        int validBits = BinaryPrimitives.ReadUInt16LittleEndian(fields[14..]);
        if (channels is < 1 or > MaxChannels)
        {
            throw new AudioFormatException($"it has {channels} channels, and 1 to {MaxChannels} can be read; {Cure}");
        }

        if (rate is < LowestRate or > HighestRate)
        {
            throw new AudioFormatException(
                $"its rate is {rate} Hz, and {LowestRate} to {HighestRate} can be read; {Cure}");
        }

        int bits = 8 * Math.Max(frameBytes / channels, (validBits + 7) / 8);
        if ((encoding, bits) is not ((WaveFormatEncoding.Pcm, 8 or 16 or 24 or 32)
            or (WaveFormatEncoding.IeeeFloat, 32 or 64)
            or (WaveFormatEncoding.ALaw or WaveFormatEncoding.MuLaw, 8)))
        {
            throw new AudioFormatException($"its encoding ({encoding}, {validBits} bits) cannot be read; {Cure}");
        }

        frameBytes = channels * bits / 8;
        var format =
            WaveFormat.CreateCustomFormat(encoding, (int)rate, channels, (int)rate * frameBytes, frameBytes, bits);
        return new WaveHeader(format, null, !isExtensible && validBits == 24 && bits == 32);
    }

    private static void Skip(Stream stream, long count)
    {
        Span<byte> discarded = stackalloc byte[1024];
        for (; count > 0; count -= discarded.Length)
        {
            stream.ReadExactly(discarded[..(int)Math.Min(count, discarded.Length)]);
        }
    }
}
