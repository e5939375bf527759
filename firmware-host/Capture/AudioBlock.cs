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

    /// <summary>The board's button allowed commands when the block was captured, however late it is heard.</summary>
    public bool IsWanted;

    /// <summary>The frames of a <see cref="ReferenceQueue"/> that go with it; null if nothing was played.</summary>
    public int? ReferenceFrames;

    public static TimeSpan DurationOf(long samples) => new(samples * (TimeSpan.TicksPerSecond / Recognizer.SampleRate));

    [InlineArray(Capacity)]
    public struct SampleArray
    {
        private short _first;
    }
}
