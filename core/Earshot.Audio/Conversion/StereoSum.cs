using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using static Earshot.Audio.Conversion.VectorMath;

namespace Earshot.Audio.Conversion;

/// <summary>A fused decode and downmix of two channels, for the formats that sound cards deliver all day.</summary>
internal static class StereoSum
{
    private const int Step = 2 * Lanes;

    public static bool Takes(AudioFormat format) =>
        format is { Channels: 2, Sample: { Encoding: SampleEncoding.Signed, Bytes: sizeof(short) or sizeof(int) } };

    /// <param name="frames">At least eight, little-endian.</param>
    /// <param name="signs">For each channel, 1 or −1.</param>
    /// <param name="mono">A sample for each frame.</param>
    public static void Average(ReadOnlySpan<byte> frames, ReadOnlySpan<int> signs, Span<float> mono)
    {
        if (frames.Length == mono.Length * 2 * sizeof(short))
        {
            Average(MemoryMarshal.Cast<byte, short>(frames), signs[0], signs[1], mono);
        }
        else
        {
            Average(MemoryMarshal.Cast<byte, int>(frames)[..(2 * mono.Length)], signs[0], signs[1], mono);
        }
    }

    private static void Average(ReadOnlySpan<short> words, int leftSign, int rightSign, Span<float> mono)
    {
        Vector128<short> signs = Simd.Zip(Simd.All(leftSign), Simd.All(rightSign)).Low;
        Vector128<float> scale = Vector128.Create(0.5f / Pcm16.FullScale);
        ReadOnlySpan<int> frames = MemoryMarshal.Cast<short, int>(words);
        for (nint i = 0, next = FirstStep(mono), end = mono.Length; i < end; i = next, next += Step)
        {
            Vector128<int> early = Simd.MultiplyPairs(Simd.Load(frames, i).AsInt16(), signs);
            Vector128<int> late = Simd.MultiplyPairs(Simd.Load(frames, i + Lanes).AsInt16(), signs);
            Simd.Store(Vector128.ConvertToSingle(early) * scale, mono, i);
            Simd.Store(Vector128.ConvertToSingle(late) * scale, mono, i + Lanes);
        }
    }

    private static void Average(ReadOnlySpan<int> words, int leftSign, int rightSign, Span<float> mono)
    {
        Vector128<float> weights = Vector128.Create((float)leftSign, rightSign, leftSign, rightSign) / (1L << 32);
        ReadOnlySpan<long> frames = MemoryMarshal.Cast<int, long>(words);
        for (nint i = 0, next = FirstStep(mono), end = mono.Length; i < end; i = next, next += Step)
        {
            Simd.Store(FourSums(frames, i, weights), mono, i);
            Simd.Store(FourSums(frames, i + Lanes, weights), mono, i + Lanes);
        }
    }

    /// <summary>Where the length is not whole steps, the second overlaps the first.</summary>
    private static int FirstStep(Span<float> mono) => (mono.Length - 1) % Step + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> FourSums(ReadOnlySpan<long> frames, nint first, Vector128<float> weights)
    {
        (Vector128<float> even, Vector128<float> odd) = Zip(
            Vector128.ConvertToSingle(Simd.Load(frames, first).AsInt32()) * weights,
            Vector128.ConvertToSingle(Simd.Load(frames, first + 2).AsInt32()) * weights);
        (Vector128<float> lefts, Vector128<float> rights) = Zip(even, odd);
        return lefts + rights;
    }
}
