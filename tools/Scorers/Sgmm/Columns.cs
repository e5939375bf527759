using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>
/// The inner loops of the E-step, on matrices whose columns are padded to whole vectors. They are too short for a
/// library's calls to pay.
/// </summary>
internal static class Columns
{
    /// <summary>The matrix times some weights.</summary>
    public static void Combine(ReadOnlySpan<float> matrix, ReadOnlySpan<float> weights, Span<float> result)
    {
        ReadOnlySpan<Lanes> columns = MemoryMarshal.Cast<float, Lanes>(matrix);
        Span<Lanes> sums = MemoryMarshal.Cast<float, Lanes>(result);
        sums.Clear();
        for (int column = 0; column < weights.Length; column++)
        {
            AddScaled(sums, columns.Slice(column * sums.Length, sums.Length), weights[column]);
        }
    }

    public static void AddOuterProduct(Span<float> matrix, ReadOnlySpan<float> vector, float weight)
    {
        Span<Lanes> columns = MemoryMarshal.Cast<float, Lanes>(matrix);
        ReadOnlySpan<Lanes> own = MemoryMarshal.Cast<float, Lanes>(vector);
        for (int column = 0; column < vector.Length; column++)
        {
            AddScaled(columns.Slice(column * own.Length, own.Length), own, weight * vector[column]);
        }
    }

    public static float SquaredDistance(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        ReadOnlySpan<Lanes> left = MemoryMarshal.Cast<float, Lanes>(first), right = MemoryMarshal.Cast<float, Lanes>(second);
        Lanes sums = Lanes.Zero;
        for (int i = 0; i < left.Length; i++)
        {
            sums += (left[i] - right[i]) * (left[i] - right[i]);
        }

        return Vector256.Sum(sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<Lanes> sums, ReadOnlySpan<Lanes> values, float weight)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += values[i] * weight;
        }
    }
}
