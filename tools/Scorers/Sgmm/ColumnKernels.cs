using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>
/// The inner loops of the E-step, on small matrices that lie column by column. Noise adaptive training runs them for
/// each class of each utterance, where the library's general routines take several times as long.
/// </summary>
internal static class ColumnKernels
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

    /// <summary>
    /// left × rightᵀ, which skips the zeros of the right: most of a JUD transform, and half of a factor.
    /// </summary>
    public static Matrix<double> Product(Matrix<double> left, Matrix<double> right)
    {
        (double[] columns, double[] weights) = (left.AsColumnMajorArray(), right.AsColumnMajorArray());
        (int length, double[] product) = (left.RowCount, new double[left.RowCount * right.RowCount]);
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] != 0)
            {
                (int from, int into) = int.DivRem(i, right.RowCount);
                Span<double> sums = product.AsSpan(into * length, length);
                TensorPrimitives.MultiplyAdd(columns.AsSpan(from * length, length), weights[i], sums, sums);
            }
        }

        return CreateMatrix.Dense(length, right.RowCount, product);
    }

    /// <summary>
    /// The inverse of a covariance's Cholesky factor. Eliminating on [P | I] finds it with no factor made.
    /// </summary>
    public static Matrix<double> Whitening(Matrix<double> covariance)
    {
        int size = covariance.RowCount;
        (double[] rest, double[] rows) = (covariance.ToColumnMajorArray(), new double[size * size]);
        for (int pivot = 0; pivot < size; pivot++)
        {
            Span<double> column = rest.AsSpan(pivot * size, size), row = rows.AsSpan(pivot * size, pivot + 1);
            (double scale, row[pivot]) = (1 / Math.Sqrt(Math.Max(column[pivot], 1e-9)), 1);
            TensorPrimitives.Multiply(column, scale, column);
            TensorPrimitives.Multiply(row, scale, row);
            for (int later = pivot + 1; later < size; later++)
            {
                Span<double> own = rest.AsSpan(later * size + later, size - later);
                Span<double> ownRow = rows.AsSpan(later * size, pivot + 1);
                TensorPrimitives.MultiplyAdd(column[later..], -column[later], own, own);
                TensorPrimitives.MultiplyAdd(row, -column[later], ownRow, ownRow);
            }
        }

        return CreateMatrix.Dense(size, size, rows).Transpose();
    }

    public static float SquaredDistance(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        ReadOnlySpan<Lanes> left = MemoryMarshal.Cast<float, Lanes>(first);
        ReadOnlySpan<Lanes> right = MemoryMarshal.Cast<float, Lanes>(second);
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
