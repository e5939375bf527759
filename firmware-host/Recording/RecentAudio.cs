namespace Earshot.Host.Recording;

/// <summary>The last samples of a stream, in fixed memory.</summary>
internal sealed class RecentAudio(int capacity)
{
    private readonly short[] _ring = new short[capacity];

    /// <summary>The samples that have come since the start of the stream.</summary>
    public long Position { get; private set; }

    public void Add(ReadOnlySpan<short> samples)
    {
        foreach (short sample in samples)
        {
            _ring[Position++ % capacity] = sample;
        }
    }

    /// <summary>From a position, or from the oldest sample that is left, up to the newest.</summary>
    public short[] CopyFrom(long start)
    {
        short[] samples = new short[Math.Min(Position - start, capacity)];
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = _ring[(Position - samples.Length + i) % capacity];
        }

        return samples;
    }
}
