using Earshot.FixedPoint;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Core.FixedPoint;

public sealed class FixedMatrixTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(39, 0.05)]
    [InlineData(39, 3.0)]
    [InlineData(128, 0.3)]
    public void Factoring_and_solving_agree_with_double_precision(int size, double scale)
    {
        Matrix<double> rows =
            CreateMatrix.Dense(size, 3 * size, (_, _) => scale * _random.Gaussian() / Math.Sqrt(size));
        Matrix<double> covariance =
            rows.TransposeAndMultiply(rows).Map(own => Math.Round(own * FixedMatrix.OneQ20) / FixedMatrix.OneQ20);
        Vector<double> vector = rows.Column(0);
        FixedMatrix matrix = Filled(size, (row, column) => (int)(covariance[row, column] * FixedMatrix.OneQ20));
        int[] solvedQ20 = [.. vector.Select(own => (int)(own * FixedMatrix.OneQ20))];

        Assert.Equal(covariance.Cholesky().DeterminantLn / 2, matrix.FactorQ8(ModelTables.Math) / 256.0, 0.01);
        matrix.Solve(solvedQ20);
        Assert.All(
            covariance.Cholesky().Factor.Solve(vector).Zip(solvedQ20),
            own => Assert.Equal(own.First, (double)own.Second / FixedMatrix.OneQ20, 0.001));
    }

    [Fact]
    public void Any_matrix_has_a_factor_with_a_positive_diagonal()
    {
        for (int trial = 0; trial < 50; trial++)
        {
            FixedMatrix matrix = Filled(
                12, (_, _) => _random.Pick([0, int.MaxValue, -int.MaxValue, _random.Next() >> _random.Next(31)]));

            Assert.InRange(matrix.FactorQ8(ModelTables.Math), -12 * 5 * 256, 12 * 4 * 256);
            Assert.All(Enumerable.Range(0, 12), i => Assert.InRange(matrix[i, i], 1 << 13, 1 << 26));
        }
    }

    [Fact]
    public void The_wide_square_root_rounds_down() => Assert.All(
        Enumerable.Range(0, 3000).Select(i => i < 100 ? i : _random.NextInt64(1L << 62) >> _random.Next(62))
            .Append((1L << 62) - 1),
        value => Assert.InRange(
            value - (long)Fixed.SquareRoot(value) * Fixed.SquareRoot(value), 0, 2L * Fixed.SquareRoot(value)));

    private static FixedMatrix Filled(int size, Func<int, int, int> valueAt)
    {
        var matrix = new FixedMatrix(size, size);
        for (int i = 0; i < size * size; i++)
        {
            matrix[i / size, i % size] = valueAt(i / size, i % size);
        }

        return matrix;
    }
}
