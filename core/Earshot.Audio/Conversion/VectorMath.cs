using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Earshot.Audio.Conversion;

/// <summary>Sums over floating-point samples, in the same order on every processor.</summary>
internal static class VectorMath
{
    /// <summary>Two vectors are summed side by side, so that no addition waits for the one before.</summary>
    public const int Stride = 8;

    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector128<float>> lefts = MemoryMarshal.Cast<float, Vector128<float>>(left);
        ReadOnlySpan<Vector128<float>> rights = MemoryMarshal.Cast<float, Vector128<float>>(right[..left.Length]);
        Vector128<float> even = Vector128<float>.Zero;
        Vector128<float> odd = Vector128<float>.Zero;
        for (int i = 1; i < lefts.Length; i += 2)
        {
            even += lefts[i - 1] * rights[i - 1];
            odd += lefts[i] * rights[i];
        }

        even += odd;
        float sum = even[0] + even[1] + (even[2] + even[3]);
        for (int i = left.Length - left.Length % Stride; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>Of at least one sample; exact if all are equal.</summary>
    public static float Mean(ReadOnlySpan<float> samples)
    {
        double sum = 0;
        foreach (float sample in samples)
        {
            sum += sample;
        }

        return (float)(sum / samples.Length);
    }
}
