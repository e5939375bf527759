using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>
/// An utterance's mel-frequency cepstral coefficients (MFCCs), in Q5, laid out for splicing: a frame with its
/// neighbours is one run of memory. The first and last frames stand in for those beyond the ends.
/// </summary>
internal sealed class Cepstra(int frameCapacity)
{
    public const int FractionBits = 5;

    /// <summary>The most neighbours that a model may ask for on each side.</summary>
    public const int MaxContext = 16;

    private const int Width = Frames.CepstrumCount;

    private readonly short[] _valuesQ5 = new short[(frameCapacity + 2 * MaxContext) * Width + Simd.ShortLanes];

    public int FrameCount { get; private set; }

    public Span<short> this[int frame] => _valuesQ5.AsSpan((MaxContext + frame) * Width, Width);

    /// <summary>The number of values in a frame and its neighbours.</summary>
    public static int StackLength(int context) => (2 * context + 1) * Width;

    /// <summary><see cref="StackLength"/> in whole vectors.</summary>
    public static int PaddedStackLength(int context) => (StackLength(context) + Simd.ShortLanes - 1) & -Simd.ShortLanes;

    /// <summary>A frame between its neighbours. What pads it to whole vectors is arbitrary.</summary>
    public ReadOnlySpan<short> Stack(int frame, int context) =>
        _valuesQ5.AsSpan((MaxContext + frame - context) * Width, PaddedStackLength(context));

    /// <summary>The same, and all that follows: the stack of each later frame starts one frame further on.</summary>
    public ReadOnlySpan<short> StacksFrom(int frame, int context) =>
        _valuesQ5.AsSpan((MaxContext + frame - context) * Width);

    /// <summary>Ends an utterance whose frames have been written.</summary>
    public void Complete(int frameCount)
    {
        FrameCount = frameCount;
        for (int i = 1; i <= MaxContext && frameCount > 0; i++)
        {
            this[0].CopyTo(this[-i]);
            this[frameCount - 1].CopyTo(this[frameCount - 1 + i]);
        }
    }

    /// <summary>A copy that takes no more room than it needs.</summary>
    public Cepstra Clone()
    {
        var copy = new Cepstra(FrameCount) { FrameCount = FrameCount };
        _valuesQ5.AsSpan(0, copy._valuesQ5.Length).CopyTo(copy._valuesQ5);
        return copy;
    }
}
