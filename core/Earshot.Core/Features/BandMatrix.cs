using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>One value for each band of each frame.</summary>
internal sealed class BandMatrix(int frameCapacity)
{
    private readonly short[] _values = new short[frameCapacity * Frames.BandStride];

    public Span<short> this[int frame]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _values.AsSpan(frame * Frames.BandStride, Frames.BandStride);
    }

    /// <summary>Eight bands of a frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<short> Load(int frame, int firstBand) =>
        Simd.Load<short>(_values, frame * Frames.BandStride + firstBand);

    public void Move(int from, int to, int frameCount) =>
        Array.Copy(_values, from * Frames.BandStride, _values, to * Frames.BandStride, frameCount * Frames.BandStride);
}
