using Earshot.FixedPoint;

namespace Earshot.Acoustics;

/// <summary>How each state sounds. It never changes; each recognizer makes a scorer of its own from it.</summary>
internal interface IAcousticModel
{
    int StateCount { get; }

    /// <param name="math">Log and exp.</param>
    /// <param name="laterStates">A hint: after the search, these will be asked for in most frames.</param>
    IAcousticScorer CreateScorer(LogMath math, int[]? laterStates = null);
}
