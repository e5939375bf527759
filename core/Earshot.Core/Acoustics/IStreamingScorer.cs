using Earshot.Features;

namespace Earshot.Acoustics;

/// <summary>
/// A scorer that takes one frame of features at a time, and keeps its last <see cref="RingSteps"/> steps. A step is its
/// own frame, of <see cref="IAcousticModel.SubsamplingFactor"/> times 10 ms.
/// </summary>
internal interface IStreamingScorer : IStateScorer
{
    /// <summary>A power of two that spans the longest utterance.</summary>
    const int RingSteps = 1024;

    /// <summary>A step is ready this many steps after its own frames came.</summary>
    int LookAheadSteps { get; }

    /// <summary>Forgets what it has heard. The next frame is the first of this step.</summary>
    void Start(int step);

    /// <summary>Takes the next frame, and says whether that made another step ready.</summary>
    bool Accept(FeatureFrame frame);

    /// <summary>The hidden features that a step's costs come from.</summary>
    ReadOnlySpan<short> EmbeddingOf(int step);
}
