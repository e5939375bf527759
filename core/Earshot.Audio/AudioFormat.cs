using NAudio.Wave;

namespace Earshot.Audio;

/// <summary>The layout of a stream of interleaved PCM samples. A frame is one sample of each channel.</summary>
internal readonly record struct AudioFormat(SampleFormat Sample, int Rate, int Channels)
{
    // These limits bound every buffer that is sized from a header.
    public const int LowestRate = 4000;
    public const int HighestRate = 384_000;
    public const int MaxChannels = 64;

    /// <summary>What a recognizer takes.</summary>
    public static AudioFormat Native => new(new SampleFormat(SampleEncoding.Signed, 2), Recognizer.SampleRate, 1);

    public int FrameBytes => Channels * Sample.Bytes;

    /// <summary>Checks the fields of a WAV header or of a sound card.</summary>
    /// <exception cref="AudioFormatException">They describe audio that cannot be read.</exception>
    public static AudioFormat Of(WaveFormatEncoding encoding, int bits, long rate, int channels)
    {
        SampleEncoding sample = (encoding, bits) switch
        {
            (WaveFormatEncoding.Pcm, 8) => SampleEncoding.Unsigned,
            (WaveFormatEncoding.Pcm, 16 or 24 or 32) => SampleEncoding.Signed,
            (WaveFormatEncoding.IeeeFloat, 32 or 64) => SampleEncoding.Float,
            (WaveFormatEncoding.ALaw, 8) => SampleEncoding.ALaw,
            (WaveFormatEncoding.MuLaw, 8) => SampleEncoding.MuLaw,
            _ => throw AudioFormatException.Convertible(
                $"its encoding (0x{(int)encoding:X4}, {bits} bits) cannot be read"),
        };
        if (channels is < 1 or > MaxChannels)
        {
            throw AudioFormatException.Convertible($"it has {channels} channels, and 1 to {MaxChannels} can be read");
        }

        return rate is < LowestRate or > HighestRate
            ? throw AudioFormatException.Convertible(
                $"its rate is {rate} Hz, and {LowestRate} to {HighestRate} can be read")
            : new AudioFormat(new SampleFormat(sample, bits / 8), (int)rate, channels);
    }
}
