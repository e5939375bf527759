using System.Runtime.CompilerServices;

namespace Earshot.Host.Capture;

/// <summary>Up to 20 ms of 16 kHz audio. The samples are inline, so a queue of blocks makes no garbage.</summary>
internal struct AudioBlock
{
    public const int Capacity = Recognizer.SampleRate / 50;

    public SampleArray Samples;

    public int Count;

    /// <summary>The block is silence that stands for sound that was not captured.</summary>
    public bool IsGap;

    /// <summary>Whether the board was muted, and its push-to-talk button held, when the block was captured.</summary>
    public bool IsMuted, IsInvited;

    /// <summary>When it was captured, on the monotonic clock.</summary>
    public long CapturedAt;

    /// <summary>The frames of a <see cref="ReferenceQueue"/> that go with it; null if nothing was played.</summary>
    public int? ReferenceFrames;

    public static TimeSpan DurationOf(long samples) => new(samples * (TimeSpan.TicksPerSecond / Recognizer.SampleRate));

    [InlineArray(Capacity)]
    public struct SampleArray
    {
        private short _first;
    }
}
