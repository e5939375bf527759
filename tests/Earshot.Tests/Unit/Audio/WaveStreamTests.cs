using Earshot.Audio;

namespace Earshot.Tests.Unit.Audio;

/// <summary>What surrounds the samples: headers, chunks, and sizes that are not true.</summary>
public class WaveStreamTests
{
    private static readonly short[] Ramp = Signals.Make(1000, i => 30 * i - 15000);
    private static readonly byte[] File = Wav.Of(Ramp);
    private static readonly byte[] Format = File[12..36];
    private static readonly byte[] Data = File[Wav.HeaderLength..];

    [Theory]
    [InlineData(0, 0)]
    [InlineData(36, 0)]
    [InlineData(2036, 0)]
    [InlineData(0xFFFF_FFFF, 0)]
    [InlineData(136, 100)]
    [InlineData(0x7FFF_0024, 0x7FFF_0000)]
    [InlineData(0x7FFF_FFFF, 0x7FFF_FFFF)]
    [InlineData(0x8000_0024, 0x8000_0000)]
    [InlineData(0xFFFF_FFFF, 0xFFFF_FFDB)]
    [InlineData(0xFFFF_FFFF, 0xFFFF_FFFF)]
    public void A_stream_whose_writer_could_not_know_its_length_is_read_to_its_end(long file, long data) =>
        Reading.OfPipe(File.Claiming(file, data)).AssertIs(Ramp);

    [Theory]
    [InlineData(0x7FFF_F000)]
    [InlineData(0xFFFF_FFFF)]
    public void A_stream_goes_on_past_4_GiB(long claimed)
    {
        const long Length = (1L << 32) + 100_000;
        var stream = new LongStream(File.Claiming(claimed, claimed)[..Wav.HeaderLength], Length, Data);
        Assert.Equal((Length / 2 + Ramp.Length, Ramp[^1], null), Drain(stream));
    }

    [Fact]
    public void RF64_has_a_length_of_more_than_32_bits()
    {
        const long Length = (1L << 32) + 100_000;
        var stream = new LongStream(Rf64("RF64", Length + 2, 12), Length, [7, 0, .. Wav.Chunk("cue ", new byte[4])]);
        Assert.Equal((Length / 2 + 1, 7, null), Drain(stream));
    }

    [Fact]
    public void A_stream_that_ends_where_arecord_gives_up_is_explained()
    {
        var stream = new LongStream(File.Claiming(0x8000_0024, 0x8000_0000)[..Wav.HeaderLength], 1L << 31, []);
        Assert.Contains("-t raw", Drain(stream).Warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("RF64", 2000)]
    [InlineData("BW64", 2000)]
    [InlineData("RF64", 0)]
    [InlineData("RF64", -1)]
    [InlineData("RF64", long.MaxValue - 72)]
    public void RF64_is_read_with_its_length_or_without(string kind, long length) =>
        Reading.OfPipe([.. Rf64(kind, length, 0), .. Data]).AssertIs(Ramp);

    [Fact]
    public void A_file_cut_within_a_sample_gives_what_is_there_and_says_so() => Assert.All(
        [File, File.Claiming(0xC000_0024, 0xC000_0000), [.. Rf64("RF64", 2000, 0), .. Data]],
        file => AssertCutShort(Ramp[..949], file[..^101]));

    [Fact]
    public void A_file_cut_after_its_header_says_so() => AssertCutShort([], File[..Wav.HeaderLength]);

    [Fact]
    public void Chunks_before_and_after_the_audio_are_not_heard()
    {
        byte[] odd = Wav.Chunk("iXML", [.. Enumerable.Repeat((byte)'R', 20_001)]);
        byte[] file = [.. File[..12], .. odd, .. Format, .. odd, .. File[36..], .. odd];
        Reading.OfPipe(file.Patched(4, file.Length - 8, 4)).AssertIs(Ramp);
    }

    [Fact]
    public void A_chunk_may_lack_its_padding() =>
        Reading.Of([.. File[..36], .. Wav.Chunk("note", [1, 2, 3])[..^1], .. File[36..]]).AssertIs(Ramp);

    [Theory]
    [InlineData("LIST")]
    [InlineData("id3 ")]
    [InlineData("ID3\u0004")]
    [InlineData("TAGA")]
    public void A_tag_that_the_header_does_not_know_of_is_not_heard(string name)
    {
        byte[] tag = Wav.Chunk(name, Data);
        Reading.Of([.. File, .. tag]).AssertIs(Ramp);
        Reading.Of([.. Wav.Of([]), .. tag]).AssertIs([]);
    }

    [Fact]
    public void Samples_that_spell_the_start_of_a_header_are_heard()
    {
        byte[] data = [.. "RIFF....WAVxRRF64RIFF....WAV"u8];
        Reading reading = Reading.OfPipe(Wav.Of(data, Wav.Pcm, 16, 16000, 1).Claiming(0, 0));
        Assert.Equal(data, reading.Samples.SelectMany(BitConverter.GetBytes));
    }

    [Theory]
    [InlineData(16, 16000, 1)]
    [InlineData(24, 48000, 2)]
    public void A_header_repeated_at_any_byte_is_not_heard(int bits, int rate, int channels)
    {
        byte[] whole = Wav.Encode(Tones.Sine(440, 0.5, rate * channels, 0.1), Wav.Pcm, bits, rate, channels);
        short[] expected = Reading.Of(whole).Samples;
        byte[] stream = whole.Claiming(0x8000_0024, 0x8000_0000);
        int frameBytes = channels * bits / 8;
        int blockEnd = Wav.HeaderLength + rate / 50 * frameBytes;
        Assert.All(Enumerable.Range(blockEnd - 15, 30).Append(Wav.HeaderLength), cut =>
        {
            int frameStart = cut - (cut - Wav.HeaderLength) % frameBytes;
            Reading.OfPipe([.. stream[..cut], .. stream[..Wav.HeaderLength], .. stream[frameStart..]])
                .AssertIs(expected);
        });
    }

    [Fact]
    public void A_header_is_found_after_a_recording_of_any_length() => Assert.All(Enumerable.Range(0, 300), length =>
    {
        byte[] first = Wav.Of([.. Data[..length]], Wav.Pcm, 16, 16000, 1).Claiming(0, 0);
        Reading.Of([.. first, .. File]).AssertIs([.. Ramp[..(length / 2)], .. Ramp]);
    });

    [Fact]
    public void A_spare_header_before_or_after_the_samples_is_no_cut()
    {
        Reading.OfPipe([.. File[..Wav.HeaderLength], .. File]).AssertIs(Ramp);
        Reading.OfPipe([.. File.Claiming(0, 0), .. File[..Wav.HeaderLength]]).AssertIs(Ramp);
    }

    [Fact]
    public void Files_of_different_formats_in_a_row_are_each_read_as_alone()
    {
        byte[] odd = Wav.Encode(Tones.Sine(440, 0.5, 11025, 1), Wav.Pcm, 8, 11025, 1);
        byte[] stereo = Wav.Encode(Tones.Sine(440, 0.5, 96000, 0.1), Wav.Float, 32, 48000, 2);
        byte[][] files = [File, [.. odd, 0], [.. File, .. Wav.Chunk("LIST", Data)], odd, Wav.Of([]), stereo, File];
        Reading.OfPipe([.. files.SelectMany(file => file)])
            .AssertIs([.. files.SelectMany(file => Reading.Of(file).Samples)]);
    }

    [Fact]
    public void A_cut_in_one_of_several_files_loses_only_what_is_missing()
    {
        AssertCutShort([.. Ramp[..949], .. Ramp], [.. File[..^101], .. File]);
        AssertCutShort(Ramp, [.. File, .. File[..30]]);
    }

    [Fact]
    public void A_later_file_that_cannot_be_read_is_named() =>
        AssertRefused([.. File, .. File.Patched(20, 0x55, 2)], "after its first recording, this is MP3");

    [Fact]
    public void Samples_of_24_bits_in_the_low_end_of_32_keep_their_sign_and_level() => Reading.Of(
        Wav.Of([.. Ramp.SelectMany(sample => Wav.Field(sample << 8 & 0xFFFFFF, 4))], Wav.Pcm, 32, 16000, 1)
            .Patched(34, 24, 2)).AssertIs(Ramp);

    [Theory]
    [InlineData(0, 0x1234_5678, 4, "not a WAV file")]
    [InlineData(12, 0x4B4E554A, 4, "no format")]
    [InlineData(16, 8, 4, "format is incomplete")]
    [InlineData(16, 0, 4, "format is incomplete")]
    [InlineData(16, 0xFFFFFFFF, 4, "ends before its audio")]
    [InlineData(20, 0x1234, 2, "0x1234")]
    [InlineData(22, 0, 2, "0 channels")]
    [InlineData(22, 65535, 2, "65535 channels")]
    [InlineData(24, 0, 4, "0 Hz")]
    [InlineData(24, 0xFFFFFFFF, 4, "4294967295 Hz")]
    [InlineData(34, 48, 2, "48 bits")]
    public void A_bad_header_is_refused_with_its_cause(int offset, long value, int length, string cause) =>
        AssertRefused(File.Patched(offset, value, length), cause);

    [Fact]
    public void A_header_cut_anywhere_is_refused() => Assert.All(
        Enumerable.Range(0, Wav.HeaderLength),
        length => Assert.Throws<AudioFormatException>(() => Reading.Of(File[..length])));

    private static byte[] Rf64(string kind, long dataLength, int trailerLength) =>
    [
        .. Wav.Chunk(kind, []).Patched(4, -1, 4), .. "WAVE"u8,
        .. Wav.Chunk(
            "ds64",
            [.. Wav.Field(72 + dataLength + trailerLength, 8), .. Wav.Field(dataLength, 8), .. new byte[12]]),
        .. Format, .. "data"u8, .. Wav.Field(-1, 4),
    ];

    private static (long Count, int Last, string? Warning) Drain(Stream stream)
    {
        using AudioReader reader = AudioReader.Open(stream);
        short[] block = new short[16000];
        (long total, int last) = (0, 0);
        while (reader.Read(block) is > 0 and int count)
        {
            (total, last) = (total + count, block[count - 1]);
        }

        return (total, last, reader.Warning);
    }

    private static void AssertCutShort(short[] expected, byte[] stream)
    {
        Reading reading = Reading.OfPipe(stream);
        Assert.Equal(expected, reading.Samples);
        Assert.Contains("shorter than its header says", reading.Warning, StringComparison.Ordinal);
    }

    private static void AssertRefused(byte[] file, string cause) => Assert.Contains(
        cause, Assert.Throws<AudioFormatException>(() => Reading.Of(file)).Message, StringComparison.Ordinal);

    /// <summary>A start, more zeros than memory should hold, and an end.</summary>
    private sealed class LongStream(byte[] start, long zeros, byte[] end) : MemoryStream([.. start, .. end])
    {
        private long _zerosLeft = zeros;

        public override int Read(Span<byte> buffer)
        {
            if (Position != start.Length || _zerosLeft == 0)
            {
                long beforeZeros = Position < start.Length ? start.Length - Position : int.MaxValue;
                return base.Read(buffer[..(int)Math.Min(buffer.Length, beforeZeros)]);
            }

            int count = (int)Math.Min(buffer.Length, _zerosLeft);
            buffer[..count].Clear();
            _zerosLeft -= count;
            return count;
        }
    }
}
