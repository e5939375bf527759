using Earshot.Tools.Nnet;

namespace Earshot.Tests.Unit.Tools.Nnet;

public class MatrixProductTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 9, 64)]
    [InlineData(13, 24, 75)]
    public void The_matrix_product_adds_into_rows_that_overlap(int rows, int inner, int columns)
    {
        var random = new Random(1);
        float[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.Next(-9, 10))];
        (int rowStep, int columnStep, int resultStep) = (2, 3, (columns + 1) / 2);
        float[] left = Draw(rows * rowStep + inner * columnStep), right = Draw(inner * columns);
        float[] result = Draw(rows * resultStep + columns), expected = [.. result];
        for (int i = 0; i < rows * inner * columns; i++)
        {
            (int row, int k, int column) = (i / columns / inner, i / columns % inner, i % columns);
            expected[row * resultStep + column] += left[row * rowStep + k * columnStep] * right[k * columns + column];
        }

        MatrixProduct.Add(new Strided(left, rowStep, columnStep), rows, right, columns, result, resultStep);

        Assert.Equal(expected, result);
    }
}
