using NAudio.Codecs;
using NAudio.Wave;

namespace Earshot.Audio;

/// <summary>Expands the A-law and µ-law samples of telephone recordings.</summary>
internal sealed class G711SampleProvider(IWaveProvider encoded) : ISampleProvider
{
    private byte[] _bytes = [];

    public WaveFormat WaveFormat { get; } =
        WaveFormat.CreateIeeeFloatWaveFormat(encoded.WaveFormat.SampleRate, encoded.WaveFormat.Channels);

    public int Read(Span<float> buffer)
    {
        if (_bytes.Length < buffer.Length)
        {
            _bytes = new byte[buffer.Length];
        }

        int count = encoded.Read(_bytes.AsSpan(0, buffer.Length));
        bool isALaw = encoded.WaveFormat.Encoding == WaveFormatEncoding.ALaw;
        for (int i = 0; i < count; i++)
        {
            short sample = isALaw
                ? ALawDecoder.ALawToLinearSample(_bytes[i])
                : MuLawDecoder.MuLawToLinearSample(_bytes[i]);
            buffer[i] = sample / Pcm16.FullScale;
        }

        return count;
    }
}
