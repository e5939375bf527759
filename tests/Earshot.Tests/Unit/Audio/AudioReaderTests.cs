using Earshot.Audio;
using NAudio.Wave;

namespace Earshot.Tests.Unit.Audio;

public class AudioReaderTests
{
    private static readonly short[] Ramp = Signals.Make(1000, i => 30 * i - 15000);

    [Theory]
    [InlineData(Wav.Pcm, 16, 16000, 1, 0.0001)]
    [InlineData(Wav.Pcm, 16, 16000, 6, 0.0001)]
    [InlineData(Wav.Pcm, 8, 11025, 1, 0.01)]
    [InlineData(Wav.Pcm, 16, 4000, 1, 0.001)]
    [InlineData(Wav.Pcm, 16, 22050, 2, 0.001)]
    [InlineData(Wav.Pcm, 16, 44100, 2, 0.001)]
    [InlineData(Wav.Pcm, 24, 48000, 2, 0.001)]
    [InlineData(Wav.Pcm, 32, 96000, 1, 0.001)]
    [InlineData(Wav.Float, 32, 384000, 1, 0.001)]
    [InlineData(Wav.Float, 64, 32000, 3, 0.001)]
    [InlineData(Wav.ALaw, 8, 8000, 1, 0.02)]
    [InlineData(Wav.MuLaw, 8, 8000, 2, 0.02)]
    public void A_tone_keeps_its_length_level_and_pitch_in_every_format(
        int encoding, int bits, int rate, int channels, double tolerance)
    {
        short[] samples = Reading.Of(Tone(1000, encoding, bits, rate, channels)).Samples;

        Assert.Equal(16000, samples.Length);
        Assert.Equal(0.5, Tones.Amplitude(samples, 1000), tolerance);
    }

    [Fact]
    public void Pipes_and_read_sizes_do_not_change_the_samples()
    {
        // Faint, then loud and in opposite phase, so that every stage that adapts does.
        double[] left = [.. Tones.Sine(440, 1e-4, 44100, 0.5), .. Tones.Sine(440, 0.9, 44100, 0.5)];
        double[] right = [.. left.Select((sample, i) => i < left.Length / 2 ? sample : -sample)];
        byte[] file = Wav.Encode(Wav.Interleave(left, right), Wav.Pcm, 24, 44100, 2);
        Reading.OfPipe(file).AssertIs(Reading.Of(file).Samples);
    }

    [Fact]
    public void A_channel_of_a_raw_stream_can_be_chosen()
    {
        byte[] bytes = [.. Ramp.SelectMany(sample => Wav.Field((long)sample << 48 | 0x1234_5678, 8))];
        Reading.Of(AudioReader.OpenRaw(new Pipe(bytes), new WaveFormat(16000, 32, 2), new(Microphone: 2)))
            .AssertIs(Ramp);
    }

    [Fact]
    public void A_live_stream_is_read_no_further_than_the_block_that_is_asked_for()
    {
        var raw = new MemoryStream(new byte[100_000]);
        using AudioReader card = AudioReader.OpenRaw(raw, new WaveFormat(48000, 32, 2));
        Assert.Equal(0, raw.Position);
        Assert.InRange(card.Read(new short[4096]), 300, 320);
        Assert.Equal(960 * 8, raw.Position);

        var wave = new MemoryStream(Wav.Of(new short[1000]).Claiming(0, 0));
        using AudioReader pipe = AudioReader.Open(wave);
        Assert.Equal(320, pipe.Read(new short[320]));
        Assert.Equal(Wav.HeaderLength + 640, wave.Position);
    }

    [Theory]
    [InlineData(Wav.Pcm, 16, 16000, 1)]
    [InlineData(Wav.Pcm, 32, 48000, 2)]
    [InlineData(Wav.Float, 32, 44100, 3)]
    [InlineData(Wav.MuLaw, 8, 8000, 1)]
    public void Reading_allocates_nothing_even_across_repeated_headers(int encoding, int bits, int rate, int channels)
    {
        byte[] file = Tone(440, encoding, bits, rate, channels);
        using AudioReader reader = AudioReader.Open(new MemoryStream([.. file, .. file, .. file, .. file]));
        short[] block = new short[320];
        long AllocatedOver(int blocks)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < blocks; i++)
            {
                _ = reader.Read(block);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        _ = AllocatedOver(75);
        Assert.Equal(0, AllocatedOver(100));
    }

    [Fact]
    public void A_refused_stream_is_closed()
    {
        var stream = new MemoryStream(Wav.Of(Ramp));
        Assert.Throws<AudioFormatException>(() => AudioReader.Open(stream, path: null, raw: null, new(Microphone: 2)));
        Assert.False(stream.CanRead);
    }

    private static byte[] Tone(double hertz, int encoding, int bits, int rate, int channels) => Wav.Encode(
        Tones.Sine(hertz, 0.5, rate, 1).SelectMany(sample => Enumerable.Repeat(sample, channels)),
        encoding,
        bits,
        rate,
        channels);
}
