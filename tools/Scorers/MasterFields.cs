using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers;

/// <summary>Arrays and matrices of densities: in a master's file, and packed for a model's.</summary>
internal static class MasterFields
{
    /// <summary>Far beyond any trained value, and small enough that sums of squares keep their precision.</summary>
    private const float LargestValue = 1000;

    public static float[] Floats(this FieldReader fields, int length)
    {
        float[] values = fields.Array<float>();
        Require.That(values.Length == length && values.All(value => Math.Abs(value) <= LargestValue), "number");
        return values;
    }

    public static Vector<double> Vector(this FieldReader fields, int length) => fields.Matrix(1, length).Row(0);

    public static Matrix<double> Matrix(this FieldReader fields, int rows, int columns) =>
        Matrix<double>.Build.DenseOfRowMajor(
            rows, columns, fields.Floats(rows * columns).Select(value => (double)value));

    /// <summary>A count from 1 to a limit.</summary>
    public static int Count(this FieldReader fields, int most, string what)
    {
        int count = fields.Int();
        Require.Within(count, 1, most, what);
        return count;
    }

    public static void Vector(this SectionWriter file, IEnumerable<double> values) => file.Array(ToFloats(values));

    public static void Matrix(this SectionWriter file, Matrix<double> matrix) => file.Vector(matrix.ToRowMajorArray());

    public static float[] ToFloats(IEnumerable<double> values) => [.. values.Select(value => (float)value)];

    /// <summary>Each row gets the finest step that holds its largest value.</summary>
    public static PackedMatrix Pack(this Rounder rounder, IEnumerable<Vector<double>> rows, int bits)
    {
        (int largest, List<short> values, List<int> stepsQ20) = ((1 << (bits - 1)) - 1, [], []);
        foreach (Vector<double> rowQ20 in rows.Select(row => row * FixedMatrix.OneQ20))
        {
            int stepQ20 = Math.Max(int.CreateSaturating(Math.Ceiling(rowQ20.AbsoluteMaximum() / largest)), 1);
            stepsQ20.Add(stepQ20);
            values.AddRange(rowQ20.Select(valueQ20 => rounder.Round(valueQ20 / stepQ20, -largest, largest)));
        }

        return new PackedMatrix(bits, [.. values], [.. stepsQ20]);
    }

    /// <summary>The cost of a probability's logarithm.</summary>
    public static short CostQ8(this Rounder rounder, double logarithm) =>
        rounder.Round(-logarithm * Fixed.OneQ8, short.MinValue, short.MaxValue);

    /// <summary>Mixtures over observations, whose scale is fixed by their features.</summary>
    public static GmmSet Quantize(this Rounder rounder, Mixtures mixtures, int bits) => MixtureQuantizer.Quantize(
        mixtures, [.. Enumerable.Repeat(new FeatureScale(0, FeatureSet.Unit), mixtures.Dimensions)], bits, rounder);
}
