using Earshot.Acoustics;
using Earshot.Serialization;

namespace Earshot.Confidence;

/// <summary>The part of a model that gives its results a confidence. Its kind decides how they are found.</summary>
internal interface IConfidenceModel
{
    /// <summary>The lowest confidence accepted, unless the user names another.</summary>
    int ThresholdQ15 { get; }

    /// <summary>Its decoder is frame-synchronous, and can spot phrases and give partial results.</summary>
    bool Streams { get; }

    /// <summary>The acoustic model's states that it will have scored after the search.</summary>
    int[] States { get; }

    /// <summary>The weights of its network, if it has one.</summary>
    int WeightCount { get; }

    bool Suits(int wordCount, IAcousticModel acoustics);

    /// <summary>The same, with so much added to the log odds of each result.</summary>
    IConfidenceModel Shift(int oddsQ8);

    void Write(SectionWriter file);
}
