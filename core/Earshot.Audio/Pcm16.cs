using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Audio;

/// <summary>Conversion between 16-bit PCM and floating-point samples whose full scale is 1.</summary>
internal static class Pcm16
{
    public const float FullScale = 32768;

    /// <summary>Rounds and clips. NaN gives zero.</summary>
    public static void FromFloat(ReadOnlySpan<float> samples, Span<short> destination)
    {
        destination = destination[..samples.Length];
        int odd = samples.Length % Simd.ShortLanes;
        for (int i = 0; i < odd; i++)
        {
            destination[i] = (short)Round(Vector128.Create(samples[i])).ToScalar();
        }

        for (nint i = odd, end = samples.Length; i < end; i += Simd.ShortLanes)
        {
            Vector128<int> lower = Round(Simd.Load(samples, i)), upper = Round(Simd.Load(samples, i + Simd.IntLanes));
            Simd.Store(Simd.Narrow(lower, upper), destination, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Round(Vector128<float> samples) =>
        Vector128.ConvertToInt32Native(Vector128.Round(Vector128.ClampNative(
            Vector128.AndNot(samples, Vector128.IsNaN(samples)) * FullScale,
            Vector128.Create(-FullScale),
            Vector128.Create(FullScale - 1))));
}
