namespace Earshot.Tools.Gmm;

/// <summary>A reusable matrix with a row for each dimension, so that neighbouring frames share a vector.</summary>
internal sealed class FeatureMatrix
{
    /// <summary>Rows are padded to a multiple of this: four vectors of 512 bits.</summary>
    public const int BlockLength = 64;

    private float[] _values = [];

    public int RowCount { get; private set; }

    public int FrameCount { get; private set; }

    public int Stride { get; private set; }

    /// <summary>All rows, with their padding.</summary>
    public Span<float> Values => _values.AsSpan(0, RowCount * Stride);

    public Span<float> this[int row] => _values.AsSpan(row * Stride, FrameCount);

    public ref float this[int row, int frame] => ref _values[row * Stride + frame];

    /// <summary>Takes a new size, and fills with zeros.</summary>
    public void Reset(int rowCount, int frameCount)
    {
        RowCount = rowCount;
        FrameCount = frameCount;
        Stride = (frameCount + BlockLength - 1) / BlockLength * BlockLength;
        if (_values.Length < rowCount * Stride)
        {
            _values = new float[rowCount * Stride];
        }

        Values.Clear();
    }

    public void CopyFrame(int frame, Span<float> destination)
    {
        for (int row = 0; row < RowCount; row++)
        {
            destination[row] = this[row, frame];
        }
    }
}
