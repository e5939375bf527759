using System.Globalization;
using Earshot.Audio;
using NAudio.Wave;

namespace Earshot.Tests.Audio;

public class AudioReaderTests
{
    private static readonly short[] Ramp = Signals.Make(1000, i => 30 * i - 15000);

    [Theory]
    [InlineData(Wav.Pcm, 16, 16000, 1, 0.0001)]
    [InlineData(Wav.Pcm, 16, 16000, 6, 0.0001)]
    [InlineData(Wav.Pcm, 8, 11025, 1, 0.01)]
    [InlineData(Wav.Pcm, 16, 8000, 1, 0.003)]
    [InlineData(Wav.Pcm, 16, 22050, 2, 0.003)]
    [InlineData(Wav.Pcm, 16, 44100, 2, 0.003)]
    [InlineData(Wav.Pcm, 24, 48000, 2, 0.003)]
    [InlineData(Wav.Pcm, 32, 96000, 1, 0.003)]
    [InlineData(Wav.Float, 32, 192000, 1, 0.003)]
    [InlineData(Wav.Float, 64, 32000, 3, 0.003)]
    [InlineData(Wav.ALaw, 8, 8000, 1, 0.02)]
    [InlineData(Wav.MuLaw, 8, 8000, 2, 0.02)]
    public void A_tone_keeps_its_length_level_and_pitch_in_every_format(
        int encoding, int bits, int rate, int channels, double tolerance)
    {
        short[] samples = Read(Tone(1000, encoding, bits, rate, channels));

        Assert.Equal(16000, samples.Length, tolerance: 32);
        Assert.Equal(0.5, Amplitude(samples, 1000), tolerance);
    }

    [Theory]
    [InlineData(44100)]
    [InlineData(48000)]
    public void Resampling_keeps_the_highest_band_and_folds_nothing_onto_it(int rate)
    {
        Assert.Equal(0.5, Amplitude(Read(Tone(6500, Wav.Float, 32, rate, 1)), 6500), tolerance: 0.02);
        Assert.InRange(Amplitude(Read(Tone(9500, Wav.Float, 32, rate, 1)), 6500), 0, 0.0005);
    }

    [Fact]
    public void Pipes_and_read_sizes_do_not_change_the_samples()
    {
        byte[] file = Tone(440, Wav.Pcm, 24, 44100, 2);
        Assert.Equal(Read(file), Read(new Pipe(file), blockLength: 7).Samples);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0x7FFF_F000)]
    [InlineData(0x8000_0000)]
    [InlineData(0xFFFF_FFFF)]
    public void A_stream_whose_writer_could_not_know_its_length_is_read_to_its_end(long claimed)
    {
        (short[] samples, bool wasCutShort) =
            Read(new Pipe(Wav.Of(Ramp).Patched(4, claimed, 4).Patched(40, claimed, 4)), 100);
        Assert.Equal(Ramp, samples);
        Assert.False(wasCutShort);
    }

    [Fact]
    public void A_file_cut_within_a_sample_gives_what_is_there_and_says_so()
    {
        (short[] samples, bool wasCutShort) = Read(new Pipe(Wav.Of(Ramp)[..^101]), 100);
        Assert.Equal(Ramp[..949], samples);
        Assert.True(wasCutShort);
    }

    [Fact]
    public void A_channel_of_a_raw_stream_can_be_chosen()
    {
        byte[] bytes = [.. Ramp.SelectMany(sample => Wav.Field((long)sample << 48 | 0x1234_5678, 8))];
        using AudioReader reader = AudioReader.OpenRaw(new Pipe(bytes), new WaveFormat(16000, 32, 2), channel: 2);
        short[] block = new short[100];
        Assert.Equal(Ramp[..100], block[..reader.Read(block)]);
    }

    [Fact]
    public void Chunks_before_and_after_the_audio_are_not_heard()
    {
        byte[] file = Wav.Of(Ramp);
        byte[] odd = [.. "LIST"u8, .. Wav.Field(2049, 4), .. new byte[2050]];
        Assert.Equal(Ramp, Read([.. file[..12], .. odd, .. file[12..36], .. odd, .. file[36..], .. odd]));
    }

    [Fact]
    public void Samples_of_24_bits_in_the_low_end_of_32_keep_their_sign_and_level() => Assert.Equal(
        Ramp,
        Read(
            Wav.Of([.. Ramp.SelectMany(sample => Wav.Field(sample << 8 & 0xFFFFFF, 4))], Wav.Pcm, 32, 16000, 1)
                .Patched(34, 24, 2)));

    [Fact]
    public void Floating_point_samples_out_of_range_are_clipped() => Assert.Equal(
        new short[] { 32767, -32768, 0, 32767, 16384 },
        Read(Wav.Encode([2, -1e30, double.NaN, double.PositiveInfinity, 0.5], Wav.Float, 32, 16000, 1)));

    [Theory]
    [InlineData(0, 0x43614C66, 4, "not a WAV file")]
    [InlineData(12, 0x4B4E554A, 4, "no format")]
    [InlineData(16, 8, 4, "format is incomplete")]
    [InlineData(16, 0xFFFFFFFF, 4, "ends before its audio")]
    [InlineData(20, 0x55, 2, "MpegLayer3")]
    [InlineData(22, 0, 2, "0 channels")]
    [InlineData(24, 0, 4, "0 Hz")]
    [InlineData(24, 0xFFFFFFFF, 4, "4294967295 Hz")]
    [InlineData(34, 48, 2, "48 bits")]
    public void A_bad_header_is_refused_with_its_cause(int offset, long value, int length, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<AudioFormatException>(() => Read(Wav.Of(Ramp).Patched(offset, value, length))).Message,
            StringComparison.Ordinal);

    [Fact]
    public void A_header_cut_anywhere_is_refused() => Assert.All(
        Enumerable.Range(0, Wav.HeaderLength),
        length => Assert.Throws<AudioFormatException>(() => Read(Wav.Of(Ramp)[..length])));

    [Fact]
    public void Other_projects_files_are_read_as_libsndfile_reads_them()
    {
        string[][] rows =
            [.. File.ReadLines(Path.Combine(Inputs.WavFiles, "expected.tsv")).Skip(1).Select(line => line.Split('\t'))];
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            byte[] file = File.ReadAllBytes(Path.Combine(Inputs.WavFiles, row[0]));
            double[] expected = [.. row[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            using var stream = new MemoryStream(file);
            ISampleProvider provider = new WaveData(stream, WaveHeader.Read(stream)).ToSampleProvider();
            float[] samples = new float[60 * 4096];
            int channels = provider.WaveFormat.Channels;
            Assert.Equal(
                expected[..3],
                new double[] { provider.WaveFormat.SampleRate, channels, provider.Read(samples) / channels });
            Assert.Equal(expected[2] * 16000 / expected[0], Read(file).Length, tolerance: 32);

            // Where a header contradicts itself, libsndfile's peak is a guess.
            if (!row[0].Contains("nonstandard", StringComparison.Ordinal)
                && !row[0].Contains("4byte", StringComparison.Ordinal))
            {
                Assert.Equal(expected[3], samples.Max(Math.Abs), tolerance: 1e-5);
            }
        });
    }

    private static byte[] Tone(double hertz, int encoding, int bits, int rate, int channels) => Wav.Encode(
        Enumerable.Range(0, rate * channels).Select(i => 0.5 * Math.Sin(Math.Tau * hertz * (i / channels) / rate)),
        encoding,
        bits,
        rate,
        channels);

    /// <summary>Of one frequency, over the middle half second.</summary>
    private static double Amplitude(short[] samples, double hertz) => Enumerable.Range(4000, 8000)
        .Select(i => System.Numerics.Complex.FromPolarCoordinates(samples[i] / 32768.0, Math.Tau * hertz * i / 16000))
        .Aggregate((a, b) => a + b).Magnitude / 4000;

    private static short[] Read(byte[] file) => Read(new MemoryStream(file), 4096).Samples;

    private static (short[] Samples, bool WasCutShort) Read(Stream stream, int blockLength)
    {
        using AudioReader reader = AudioReader.Open(stream);
        var samples = new List<short>();
        short[] block = new short[blockLength];
        while (reader.Read(block) is > 0 and int count)
        {
            samples.AddRange(block[..count]);
        }

        return ([.. samples], reader.WasCutShort);
    }
}
