using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>A ring buffer of the last second that the loudspeakers played, in one or two channels.</summary>
internal sealed class ReferenceHistory(int channelCount)
{
    public const int MostChannels = 2;

    /// <summary>A block that swings by no more than this, peak to peak, is dither or a converter's noise.</summary>
    private const int SilentSwing = 12;

    private const int BlockCount = 64;
    private const int Capacity = BlockCount * Blocks.Length;

    private readonly short[] _samples = new short[channelCount * Capacity];
    private readonly int[] _swings = new int[BlockCount];

    public int ChannelCount => channelCount;

    /// <summary>The samples of each channel since the stream began.</summary>
    public long Count { get; private set; }

    /// <summary>The end of the last whole block that was not silent.</summary>
    public long SoundEnd { get; private set; } = long.MinValue;

    /// <summary>Peak to peak, of whole vectors.</summary>
    public static int SwingOf(ReadOnlySpan<short> samples)
    {
        Vector128<short> lowest = Simd.Load(samples, 0), highest = lowest;
        for (nint i = Simd.ShortLanes; i < samples.Length; i += Simd.ShortLanes)
        {
            lowest = Vector128.Min(lowest, Simd.Load(samples, i));
            highest = Vector128.Max(highest, Simd.Load(samples, i));
        }

        return Simd.Highest(highest) - Simd.Lowest(lowest);
    }

    public void Reset() => (Count, SoundEnd) = (0, long.MinValue);

    /// <summary>Takes interleaved frames.</summary>
    public void Add(ReadOnlySpan<short> frames)
    {
        while (!frames.IsEmpty)
        {
            int at = (int)(Count % Capacity);
            int count = Math.Min(frames.Length / channelCount, Blocks.Length - at % Blocks.Length);
            if (channelCount == 1)
            {
                frames[..count].CopyTo(_samples.AsSpan(at));
            }
            else
            {
                for (int i = 0; i < count; i++)
                {
                    (_samples[at + i], _samples[Capacity + at + i]) = (frames[2 * i], frames[2 * i + 1]);
                }
            }

            frames = frames[(count * channelCount)..];
            Count += count;
            if (Count % Blocks.Length == 0)
            {
                CloseBlock(at / Blocks.Length);
            }
        }
    }

    /// <summary>Peak to peak in the louder channel, or zero if the block is silent or is not held whole.</summary>
    public int SwingOf(long block) =>
        block >= 0 && block < Count / Blocks.Length && block > Count / Blocks.Length - BlockCount
            ? _swings[block % BlockCount]
            : 0;

    /// <summary>Whether any block that these samples touch is not silent.</summary>
    public bool HasSound(long start, int count)
    {
        for (long block = Math.Max(start, 0) / Blocks.Length; block * Blocks.Length < start + count; block++)
        {
            if (SwingOf(block) > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>What has not yet come, or has been forgotten, reads as zeros.</summary>
    public void Read(int channel, long start, Span<short> samples)
    {
        samples.Clear();
        long end = Math.Min(start + samples.Length, Count);
        for (long next = Math.Max(start, Math.Max(Count - Capacity, 0)); next < end;)
        {
            int at = (int)(next % Capacity), count = (int)Math.Min(end - next, Capacity - at);
            _samples.AsSpan(channel * Capacity + at, count).CopyTo(samples[(int)(next - start)..]);
            next += count;
        }
    }

    private void CloseBlock(int place)
    {
        int swing = 0;
        for (int channel = 0; channel < channelCount; channel++)
        {
            int start = channel * Capacity + place * Blocks.Length;
            swing = Math.Max(swing, SwingOf(_samples.AsSpan(start, Blocks.Length)));
        }

        (_swings[place], SoundEnd) = swing > SilentSwing ? (swing, Count) : (0, SoundEnd);
    }
}
