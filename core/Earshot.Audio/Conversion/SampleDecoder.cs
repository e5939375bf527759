using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NAudio.Codecs;

namespace Earshot.Audio.Conversion;

/// <summary>Turns stored samples into floating point with a full scale of 1, and takes the channels apart.</summary>
internal static class SampleDecoder
{
    /// <summary>Beyond twice the scale of 16 bits, a floating-point sample is damage and no level.</summary>
    private const float LargestFloat = 2 * Pcm16.FullScale;

    private const float IntegerStep = 1f / (1L << 31);

    /// <summary>Brings big-endian samples into the order that <see cref="Decode"/> takes.</summary>
    public static void ToLittleEndian(Span<byte> bytes, SampleFormat format)
    {
        for (int at = 0; format.IsBigEndian && at < bytes.Length; at += format.Bytes)
        {
            bytes.Slice(at, format.Bytes).Reverse();
        }
    }

    /// <summary>Decodes one channel, counted from 0, of as many little-endian frames as there is room for.</summary>
    public static void Decode(ReadOnlySpan<byte> frames, AudioFormat format, int channel, Span<float> samples)
    {
        // Sound cards deliver one of the first two all day, so they have loops of their own.
        switch (format.Sample.Encoding, format.Sample.Bytes)
        {
            case (SampleEncoding.Signed, sizeof(short)):
                DecodeWords(MemoryMarshal.Cast<byte, short>(frames), channel, format.Channels, samples);
                break;
            case (SampleEncoding.Signed, sizeof(int)):
                DecodeWords(MemoryMarshal.Cast<byte, int>(frames), channel, format.Channels, samples);
                break;
            default:
                DecodeAny(frames, format, channel, samples);
                break;
        }
    }

    private static void DecodeWords<T>(ReadOnlySpan<T> words, int channel, int channels, Span<float> samples)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        float step = -1 / float.CreateTruncating(T.MinValue);
        for (int i = 0, at = channel; i < samples.Length; i++, at += channels)
        {
            samples[i] = int.CreateTruncating(words[at]) * step;
        }
    }

    private static void DecodeAny(ReadOnlySpan<byte> frames, AudioFormat format, int channel, Span<float> samples)
    {
        (SampleEncoding encoding, int bytes, _) = format.Sample;
        int stride = format.FrameBytes;
        for (int i = 0, at = channel * bytes; i < samples.Length; i++, at += stride)
        {
            ReadOnlySpan<byte> sample = frames.Slice(at, bytes);
            samples[i] = encoding switch
            {
                SampleEncoding.Signed => AtTop(sample) * IntegerStep,
                SampleEncoding.Unsigned => (AtTop(sample) ^ int.MinValue) * IntegerStep,
                SampleEncoding.Signed24In32 => (AtTop(sample) << 8) * IntegerStep,
                SampleEncoding.ALaw => ALawDecoder.ALawToLinearSample(sample[0]) / Pcm16.FullScale,
                SampleEncoding.MuLaw => MuLawDecoder.MuLawToLinearSample(sample[0]) / Pcm16.FullScale,
                _ => Float(sample),
            };
        }
    }

    /// <summary>An integer's bits at the top of 32.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int AtTop(ReadOnlySpan<byte> sample) => sample.Length switch
    {
        2 => BinaryPrimitives.ReadInt16LittleEndian(sample) << 16,
        4 => BinaryPrimitives.ReadInt32LittleEndian(sample),
        3 => sample[2] << 24 | sample[1] << 16 | sample[0] << 8,
        _ => sample[0] << 24,
    };

    private static float Float(ReadOnlySpan<byte> sample)
    {
        float value = sample.Length == sizeof(float)
            ? BinaryPrimitives.ReadSingleLittleEndian(sample)
            : (float)BinaryPrimitives.ReadDoubleLittleEndian(sample);
        return Math.Abs(value) <= LargestFloat ? value : 0;
    }
}
