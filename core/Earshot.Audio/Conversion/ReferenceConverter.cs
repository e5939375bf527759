namespace Earshot.Audio.Conversion;

/// <summary>
/// The conversion of a reference's channels to interleaved 16 kHz frames. They are neither mixed nor levelled, since
/// the echo canceller would take any change of gain for one of the room.
/// </summary>
/// <param name="channels">Counted from 0.</param>
internal sealed class ReferenceConverter(AudioFormat format, int[] channels, int blockFrames)
{
    private readonly FloatScale? _scale = format.Sample.Encoding == SampleEncoding.Float ? new FloatScale() : null;
    private readonly float[] _decoded = new float[blockFrames * channels.Length];

    private readonly Resampler?[] _resamplers = Array.ConvertAll(
        channels, _ => format.Rate != Recognizer.SampleRate ? new Resampler(format.Rate, blockFrames) : null);

    private float[] Resampled => field ??= new float[MostFrames];

    private short[] Rounded => field ??= new short[MostFrames];

    /// <summary>The room that one block's output needs.</summary>
    private int MostFrames => _resamplers[0]?.MostOutput ?? blockFrames;

    /// <summary>Returns the number of frames, which is what a microphone's channel gives for the same bytes.</summary>
    /// <param name="bytes">A block of little-endian frames. The last, even if empty, flushes.</param>
    public int Convert(ReadOnlySpan<byte> bytes, bool isLast, Span<short> frames)
    {
        int inputCount = bytes.Length / format.FrameBytes, count = 0;
        for (int index = 0; index < channels.Length && inputCount > 0; index++)
        {
            SampleDecoder.Decode(bytes, format, channels[index], _decoded.AsSpan(index * inputCount, inputCount));
        }

        _scale?.Correct(_decoded.AsSpan(0, channels.Length * inputCount));
        for (int index = 0; index < channels.Length; index++)
        {
            ReadOnlySpan<float> samples = _decoded.AsSpan(index * inputCount, inputCount);
            if (_resamplers[index] is Resampler resampler)
            {
                samples = Resampled.AsSpan(0, resampler.Convert(samples, isLast, Resampled));
            }

            Pcm16.FromFloat(samples, Rounded);
            count = samples.Length;
            Interleave(Rounded.AsSpan(0, count), frames[index..], channels.Length);
        }

        return count;
    }

    private static void Interleave(ReadOnlySpan<short> samples, Span<short> frames, int stride)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            frames[i * stride] = samples[i];
        }
    }
}
