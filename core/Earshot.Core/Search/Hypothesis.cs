using Earshot.Arithmetic;

namespace Earshot.Search;

/// <summary>A word on the best path, from its first frame to its last.</summary>
internal readonly record struct HeardWord(int Word, int FirstFrame, int LastFrame);

/// <summary>The best path through an utterance.</summary>
/// <param name="Words">At least one.</param>
/// <param name="CostQ8">The path's total cost.</param>
/// <param name="LeadQ8">
/// Its lead over any other words and over no words at all; negative if silence fits better.
/// </param>
internal sealed record Hypothesis(HeardWord[] Words, int CostQ8, int LeadQ8)
{
    /// <summary>The chance that this path is right and not the runner-up.</summary>
    public int ConfidenceQ15(SearchSettings settings, LogMath math) =>
        math.SigmoidQ15(Fixed.MultiplyQ15(LeadQ8, settings.AcousticScaleQ15));
}
