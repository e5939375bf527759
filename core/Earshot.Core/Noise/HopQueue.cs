using Earshot.Features;

namespace Earshot.Noise;

/// <summary>The newest samples of each frame, kept from its analysis until it is delivered.</summary>
/// <param name="capacity">The most frames that wait.</param>
internal sealed class HopQueue(int capacity)
{
    private readonly short[] _samples = new short[capacity * Frames.Hop];
    private int _added;
    private int _taken;

    public void Add(ReadOnlySpan<short> frame) => frame[^Frames.Hop..].CopyTo(Next(ref _added));

    public ReadOnlySpan<short> Take() => Next(ref _taken);

    private Span<short> Next(ref int place)
    {
        place = (place + 1) % capacity;
        return _samples.AsSpan(place * Frames.Hop, Frames.Hop);
    }
}
