using Earshot.Audio;

namespace Earshot.Tests.Unit.Audio;

public class ReferenceConverterTests
{
    [Theory]
    [InlineData(Wav.Pcm, 16, 16000)]
    [InlineData(Wav.Float, 32, 48000)]
    [InlineData(Wav.Pcm, 24, 44100)]
    [InlineData(Wav.MuLaw, 8, 8000)]
    public void Each_channel_comes_in_step_with_the_microphone_as_it_would_alone(int encoding, int bits, int rate)
    {
        double[][] channels = [.. Enumerable.Range(1, 3).Select(seed =>
            Array.ConvertAll(Signals.Noise(rate + 77, 3000, seed), sample => sample / 32768.0))];
        byte[] file = Wav.Encode(Wav.Interleave(channels), encoding, bits, rate, channels.Length);
        short[] Alone(int channel) => Read(file, new(Microphone: channel)).Samples;

        (short[] samples, short[] reference) = Read(file, new(Reference: new(3, 1)));

        Assert.Equal(Alone(2), samples);
        Assert.Equal(EchoScene.Interleave(Alone(3), Alone(1)), reference);
    }

    [Fact]
    public void A_faint_reference_is_not_lifted()
    {
        double[] faint = Array.ConvertAll(Signals.Noise(8000, 100, seed: 1), sample => sample / 32768.0 / 100);

        short[] reference = Read(Wav.Encode(faint, Wav.Pcm, 24, 16000, 1), ChannelChoice.OnlyReference).Reference;

        Assert.All(
            faint.Index(), each => Assert.Equal(32768 * each.Item, reference[2 * each.Index + 1], tolerance: 0.51));
    }

    private static (short[] Samples, short[] Reference) Read(byte[] file, ChannelChoice choice)
    {
        using AudioReader reader = AudioReader.Open(new MemoryStream(file), path: null, raw: null, choice);
        (List<short> samples, List<short> reference, int width) = ([], [], choice.Reference?.Count ?? 0);
        (short[] block, short[] frames) = (new short[101], new short[101 * width]);
        while (reader.Read(block, frames) is > 0 and int count)
        {
            samples.AddRange(block.AsSpan(0, count));
            reference.AddRange(frames.AsSpan(0, count * width));
        }

        return ([.. samples], [.. reference]);
    }
}
