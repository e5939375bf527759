using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Observations;

/// <summary>A matrix as a model file holds it: 8 or 16 bits for each value, and a scale for each row.</summary>
internal sealed class PackedMatrix
{
    private readonly short[] _values;
    private readonly int[] _stepsQ20;

    public PackedMatrix(int bits, short[] values, int[] stepsQ20)
    {
        Require.That(bits is 8 or 16, "number of bits");
        Require.That(stepsQ20.Length > 0 && values.Length % stepsQ20.Length == 0, "matrix size");
        Require.Within(values.Length / stepsQ20.Length, 1, FixedMatrix.MaxColumns, "matrix size");
        Require.AllWithin(values, -1 << (bits - 1), (1 << (bits - 1)) - 1, "matrix");
        (Bits, _values, _stepsQ20) = (bits, values, stepsQ20);
    }

    public int Bits { get; }

    public int RowCount => _stepsQ20.Length;

    public int ColumnCount => _values.Length / RowCount;

    public static PackedMatrix Read(FieldReader fields)
    {
        int bits = fields.Int();
        return new(bits, bits == 8 ? fields.Widened(isSigned: true, 0) : fields.Array<short>(), fields.Array<int>());
    }

    public void Write(SectionWriter file)
    {
        file.Int(Bits);
        if (Bits == 8)
        {
            file.Array(Array.ConvertAll(_values, value => (sbyte)value));
        }
        else
        {
            file.Array(_values);
        }

        file.Array(_stepsQ20);
    }

    public FixedMatrix Unpack(int firstRow, int rowCount)
    {
        var matrix = new FixedMatrix(rowCount, ColumnCount);
        for (int row = 0, at = firstRow * ColumnCount; row < rowCount; row++)
        {
            foreach (ref int valueQ20 in matrix[row])
            {
                valueQ20 = FixedMatrix.Saturate((long)_values[at++] * _stepsQ20[firstRow + row]);
            }
        }

        return matrix;
    }
}
