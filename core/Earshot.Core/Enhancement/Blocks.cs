using Earshot.Features;

namespace Earshot.Enhancement;

/// <summary>The echo canceller's fixed sizes and number formats.</summary>
internal static class Blocks
{
    /// <summary>16 ms. Shorter adds less delay, and costs more for the same tail.</summary>
    public const int Length = 1 << LengthBits, LengthBits = 8;

    public const int PerSecond = Frames.SampleRate / Length;

    /// <summary>The echo starts in the second or the third, which leaves at least 128 ms for its tail.</summary>
    public const int PartitionCount = 11;

    /// <summary>The fraction bits of samples and of their spectra.</summary>
    public const int SampleBits = 3;

    /// <summary>Samples are held within this, which pre-emphasis of 16 bits can just reach.</summary>
    public const int LargestSampleQ3 = 1 << (16 + SampleBits);

    /// <summary>
    /// Pre-emphasis takes all but 2^−this of the sample before. Without it the bass would leak into every bin, and
    /// with more the treble leaks into the bass.
    /// </summary>
    public const int EmphasisBits = 3;
}
