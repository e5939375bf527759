using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Audio.Conversion;

/// <summary>Sums and shuffles of floating-point samples, in the same order on every processor.</summary>
internal static class VectorMath
{
    public const int Lanes = 4;

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    /// <summary>The lanes of both, in turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<float> Low, Vector128<float> High) Zip(Vector128<float> left, Vector128<float> right)
    {
        (Vector128<int> low, Vector128<int> high) = Simd.Zip(left.AsInt32(), right.AsInt32());
        return (low.AsSingle(), high.AsSingle());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector128<float> values) => values[0] + values[1] + (values[2] + values[3]);

    /// <summary>The sum of each argument's lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> SumEach(
        Vector128<float> a, Vector128<float> b, Vector128<float> c, Vector128<float> d)
    {
        (Vector128<float> lowAc, Vector128<float> highAc) = Zip(a, c);
        (Vector128<float> lowBd, Vector128<float> highBd) = Zip(b, d);
        (Vector128<float> low, Vector128<float> high) = Zip(lowAc + highAc, lowBd + highBd);
        return low + high;
    }

    /// <summary>
    /// The sum of the products of two signals, each less its mean. It is taken about their first samples, so an offset
    /// costs no precision and a constant gives exactly zero.
    /// </summary>
    public static double CentredDot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        right = right[..left.Length];
        Vector128<float> leftStart = Vector128.Create(left[0]), rightStart = Vector128.Create(right[0]);
        Vector128<float> lefts = default, rights = default, products = default;

        int odd = left.Length % Lanes;
        for (nint i = odd, end = left.Length; i < end; i += Lanes)
        {
            Vector128<float> x = Simd.Load(left, i) - leftStart, y = Simd.Load(right, i) - rightStart;
            lefts += x;
            rights += y;
            products += x * y;
        }

        double leftSum = Sum(lefts), rightSum = Sum(rights), productSum = Sum(products);
        for (int i = 1; i < odd; i++)
        {
            float x = left[i] - left[0], y = right[i] - right[0];
            leftSum += x;
            rightSum += y;
            productSum += x * y;
        }

        return productSum - leftSum * rightSum / left.Length;
    }

    /// <summary>Of at least one sample.</summary>
    public static (float Lowest, float Highest) Extremes(ReadOnlySpan<float> samples)
    {
        Vector128<float> lows = Vector128.Create(samples[0]), highs = lows;
        int odd = samples.Length % Lanes;
        for (nint i = odd, end = samples.Length; i < end; i += Lanes)
        {
            Vector128<float> next = Simd.Load(samples, i);
            lows = Vector128.MinNative(lows, next);
            highs = Vector128.MaxNative(highs, next);
        }

        (float lowest, float highest) = (samples[0], samples[0]);
        for (int lane = 0; lane < Lanes; lane++)
        {
            float oddOne = samples[lane < odd ? lane : 0];
            lowest = float.MinNative(lowest, float.MinNative(lows[lane], oddOne));
            highest = float.MaxNative(highest, float.MaxNative(highs[lane], oddOne));
        }

        return (lowest, highest);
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
