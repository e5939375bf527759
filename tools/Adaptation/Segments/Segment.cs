using Earshot.Tools.Augmentation;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>A segment: one utterance from the new place, with a little of the noise around it.</summary>
/// <param name="Samples">At most as long as an utterance may be.</param>
/// <param name="Words">A phrase of the model, or none if what was said is not known.</param>
internal sealed record Segment(short[] Samples, int[] Words)
{
    /// <summary>The samples from the first word's start to the last one's end.</summary>
    public Range Spoken { get; init; } = ..;

    /// <summary>The same moments from a close microphone, if there was one.</summary>
    public short[]? Close { get; init; }

    /// <summary>The words are the model's own result, and no transcript.</summary>
    public bool IsGuessed { get; init; }

    public bool HasWords => Words.Length > 0;

    public double SpokenSeconds => (double)Samples.AsSpan(Spoken).Length / Waveform.Rate;

    public BandFrame[] Frames(FeatureExtractor extractor) => extractor.SpokenFrames(Samples, Spoken);
}
