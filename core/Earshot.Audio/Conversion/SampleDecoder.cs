using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using NAudio.Codecs;
using static Earshot.Audio.Conversion.VectorMath;

namespace Earshot.Audio.Conversion;

/// <summary>PCM decoding and deinterleaving, to floating point with a full scale of 1.</summary>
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
        int done = DecodeVectors(frames, format, channel, samples);
        frames = frames[(done * format.FrameBytes)..];
        samples = samples[done..];

        // Microphone arrays deliver one of the first two all day, so they have loops of their own.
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

    /// <summary>Decodes frames so short that a vector holds two, and returns how many: all but the last few.</summary>
    private static int DecodeVectors(ReadOnlySpan<byte> frames, AudioFormat format, int channel, Span<float> samples)
    {
        (SampleEncoding encoding, int bytes, _) = format.Sample;
        int pairBytes = 2 * format.FrameBytes;
        bool isFloat = encoding == SampleEncoding.Float && bytes == sizeof(float);
        if (pairBytes > Vector128<byte>.Count || !(isFloat || encoding == SampleEncoding.Signed))
        {
            return 0;
        }

        // These indices bring a sample's bytes to the top of a lane. 0xFF gives zero on every platform.
        uint one = (0x03020100u + 0x01010101u * (uint)(channel * bytes)) << (32 - 8 * bytes);
        uint below = (uint)(0xFFFFFFFFul >> (8 * bytes));
        uint first = one | below, second = (one + (0x01010101u * (uint)format.FrameBytes & ~below)) | below;
        int readable = (frames.Length + pairBytes - Vector128<byte>.Count) / format.FrameBytes;
        samples = samples[..(Math.Clamp(readable, 0, samples.Length) / Lanes * Lanes)];
        if (isFloat)
        {
            Gather<float>(frames, pairBytes, first, second, samples);
        }
        else
        {
            Gather<int>(frames, pairBytes, first, second, samples);
        }

        return samples.Length;
    }

    /// <summary>Picks a word from each of two frames at a time, by the indices of its bytes.</summary>
    private static void Gather<TWord>(
        ReadOnlySpan<byte> frames, nint pairBytes, uint first, uint second, Span<float> samples)
    {
        Vector128<byte> toLower = Vector128.Create(first, second, ~0u, ~0u).AsByte();
        Vector128<byte> toUpper = Vector128.Create(~0u, ~0u, first, second).AsByte();
        Vector128<float> largest = Vector128.Create(LargestFloat);
        ReadOnlySpan<byte> later = frames.From(samples.IsEmpty ? 0 : pairBytes);
        for (nint i = 0, at = 0, end = samples.Length; i < end; i += Lanes, at += 2 * pairBytes)
        {
            Vector128<byte> words = Vector128.ShuffleNative(Simd.Load(frames, at), toLower)
                | Vector128.ShuffleNative(Simd.Load(later, at), toUpper);
            Vector128<float> values = typeof(TWord) == typeof(float)
                ? words.AsSingle() & Vector128.LessThanOrEqual(Vector128.Abs(words.AsSingle()), largest)
                : Vector128.ConvertToSingle(words.AsInt32()) * IntegerStep;
            Simd.Store(values, samples, i);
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
