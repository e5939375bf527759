namespace Earshot.Frontend;

/// <summary>One value for each band of each frame.</summary>
internal sealed class BandMatrix(int frameCapacity)
{
    private readonly short[] _values = new short[frameCapacity * Frames.BandStride];

    public Span<short> this[int frame] => _values.AsSpan(frame * Frames.BandStride, Frames.BandStride);

    public void Move(int from, int to, int frameCount) =>
        Array.Copy(_values, from * Frames.BandStride, _values, to * Frames.BandStride, frameCount * Frames.BandStride);
}
