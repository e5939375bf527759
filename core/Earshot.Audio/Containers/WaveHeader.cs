using NAudio.Wave;

namespace Earshot.Audio.Containers;

/// <summary>
/// What precedes the samples of a WAV stream. NAudio's own reader needs to seek and believes the sizes, which rules
/// out pipes and whatever was recorded into one.
/// </summary>
/// <param name="DataLength">In bytes; null where the writer could not know it.</param>
/// <param name="RoomAfterData">What the whole file's length leaves for more chunks; null if it is not known.</param>
internal readonly record struct WaveHeader(AudioFormat Format, long? DataLength, long? RoomAfterData)
{
    /// <summary>The bytes that tell a header: its kind, a length, and "WAVE".</summary>
    public const int SignatureLength = 12;

    /// <summary>A chunk starts with its name and its length.</summary>
    private const int ChunkStartLength = 8;

    private const int ShortestFormat = 16;
    private const int ExtensibleFormat = 40;
    private const int ShortestLongSizes = 16;

    /// <summary>RIFX is big-endian; RF64 and BW64 keep sizes of 64 bits in a chunk of their own.</summary>
    public static bool IsAtStartOf(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= SignatureLength && MayStart(bytes) && bytes[8..].StartsWith("WAVE"u8);

    /// <summary>Whether a header may start with these bytes, however few they are.</summary>
    public static bool MayStart(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> kind = bytes[..Math.Min(bytes.Length, 4)];
        return "RIFF"u8.StartsWith(kind) || "RIFX"u8.StartsWith(kind)
            || "RF64"u8.StartsWith(kind) || "BW64"u8.StartsWith(kind);
    }

    /// <summary>Reads from a signature up to the first sample.</summary>
    /// <exception cref="AudioFormatException">The audio cannot be read.</exception>
    /// <exception cref="EndOfStreamException">The input ends within the header.</exception>
    public static WaveHeader Read(PeekableInput input)
    {
        ReadOnlySpan<byte> signature = input.Take(SignatureLength);
        bool isBigEndian = signature.StartsWith("RIFX"u8);
        long? restOfFile = Known(Number(signature[4..8], isBigEndian)) - "WAVE"u8.Length;
        long? longDataLength = null;
        AudioFormat? format = null;
        Span<byte> chunk = stackalloc byte[ChunkStartLength];
        while (true)
        {
            input.Take(ChunkStartLength).CopyTo(chunk);
            long length = Number(chunk[4..], isBigEndian);
            restOfFile -= ChunkStartLength;
            if (chunk.StartsWith("data"u8))
            {
                long? dataLength = longDataLength ?? Known(length);
                return new WaveHeader(
                    format ?? throw AudioFormatException.Convertible("the WAV file has no format before its audio"),
                    dataLength,
                    restOfFile - dataLength);
            }

            if (chunk.StartsWith("fmt "u8))
            {
                format = ParseFormat(input.Peek((int)Math.Min(length, ExtensibleFormat)), length, isBigEndian);
            }
            else if (chunk.StartsWith("ds64"u8) && input.Peek(ShortestLongSizes) is { Length: ShortestLongSizes } sizes)
            {
                // It is the first chunk, so the file's length has yet to lose only the signature and this start.
                restOfFile = KnownLong(Number(sizes[..8], isBigEndian)) - "WAVE"u8.Length - ChunkStartLength;
                longDataLength = KnownLong(Number(sizes[8..], isBigEndian));
            }

            restOfFile -= SkipChunk(input, length);
        }
    }

    /// <summary>Whether these bytes, which follow the samples, start a chunk that the file has room for.</summary>
    public bool ExpectsChunk(ReadOnlySpan<byte> next) =>
        !next[..4].ContainsAnyExceptInRange((byte)' ', (byte)'~')
        && ChunkStartLength + Number(next[4..ChunkStartLength], Format.Sample.IsBigEndian) <= RoomAfterData;

    private static AudioFormat ParseFormat(ReadOnlySpan<byte> fields, long length, bool isBigEndian)
    {
        if (fields.Length < Math.Min(length, ExtensibleFormat))
        {
            throw new EndOfStreamException();
        }

        bool isExtensible = length >= 2 && Number(fields[..2], isBigEndian) == (int)WaveFormatEncoding.Extensible;
        if (length < (isExtensible ? ExtensibleFormat : ShortestFormat))
        {
            throw AudioFormatException.Convertible("the WAV file's format is incomplete");
        }

        // An extensible header names its encoding at the start of a GUID.
        int tag = (int)Number(isExtensible ? fields[24..26] : fields[..2], isBigEndian);
        if (ForeignFormats.ByWaveTag(tag) is string name)
        {
            throw AudioFormatException.Convertible($"this is {name} audio inside a WAV file");
        }

        int channels = (int)Number(fields[2..4], isBigEndian);
        long rate = Number(fields[4..8], isBigEndian);
        int frameBytes = (int)Number(fields[12..14], isBigEndian);
        int validBits = (int)Number(fields[14..16], isBigEndian);
        int bits = 8 * Math.Max(frameBytes / Math.Max(channels, 1), (validBits + 7) / 8);
        AudioFormat format = AudioFormat.Of((WaveFormatEncoding)tag, bits, rate, channels);

        // Valid bits belong at the top of their container, but arecord writes S24_LE as it lies in memory.
        SampleEncoding encoding = (isExtensible, format.Sample.Encoding, validBits, bits)
            is (false, SampleEncoding.Signed, 24, 32) ? SampleEncoding.Signed24In32 : format.Sample.Encoding;
        return format with { Sample = new SampleFormat(encoding, format.Sample.Bytes, isBigEndian) };
    }

    /// <summary>Returns the bytes passed over. An odd length is padded, unless the writer forgot.</summary>
    private static long SkipChunk(PeekableInput input, long length)
    {
        input.Skip(length);
        ReadOnlySpan<byte> next = input.Peek(4);
        int padding = next.SequenceEqual("data"u8) || next.SequenceEqual("fmt "u8) ? 0 : (int)(length % 2);
        input.Skip(padding);
        return length + padding;
    }

    /// <summary>
    /// Writers into a pipe claim about 2 or 4 GiB: GStreamer 0x7FFF0000, sox 0x7FFFF000 in whole frames, arecord
    /// 0x80000000 and ffmpeg 0xFFFFFFFF. The whole file's length is that plus the header's.
    /// </summary>
    private static long? Known(long length) =>
        length is (>= 0x7FFF_0000 and < 0x8001_0000) or >= 0xFFFF_0000 ? null : length;

    /// <summary>In a pipe, ffmpeg leaves RF64's sizes zero. No real one comes near 2⁶².</summary>
    private static long? KnownLong(long length) => length is > 0 and < 1L << 62 ? length : null;

    private static long Number(ReadOnlySpan<byte> field, bool isBigEndian)
    {
        long value = 0;
        for (int i = 0; i < field.Length; i++)
        {
            value = value << 8 | field[isBigEndian ? i : field.Length - 1 - i];
        }

        return value;
    }
}
