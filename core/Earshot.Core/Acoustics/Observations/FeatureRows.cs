using Earshot.FixedPoint;

namespace Earshot.Acoustics.Observations;

/// <summary>The observation vectors of an utterance, one row a frame, padded with zeros to whole vectors.</summary>
internal sealed class FeatureRows(int frameCapacity, int width)
{
    private readonly int _stride = Padded(width);
    private readonly short[] _values = new short[frameCapacity * Padded(width)];
    private FeatureRows? _workspace;

    public int FrameCount { get; set; }

    public Span<short> this[int frame] => _values.AsSpan(frame * _stride, _stride);

    public static int Padded(int width) => (width + Simd.ShortLanes - 1) & -Simd.ShortLanes;

    /// <summary>The first and last rows stand in for those beyond the ends.</summary>
    public Span<short> Nearest(int frame) => this[Math.Clamp(frame, 0, FrameCount - 1)];

    /// <summary>
    /// As many rows again, for a block's intermediate values. It is made once, so the width must stay.
    /// </summary>
    public FeatureRows Workspace(int workspaceWidth)
    {
        _workspace ??= new FeatureRows(frameCapacity, workspaceWidth);
        _workspace.FrameCount = FrameCount;
        return _workspace;
    }
}
