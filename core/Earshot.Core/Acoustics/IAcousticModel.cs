using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics;

/// <summary>
/// An acoustic model: the output distribution (pdf) of each tied HMM state. It is immutable, and each recognizer makes
/// its own scorer from it. A kind of model has one folder, and one line in <c>AcousticModelKinds</c> for its reader.
/// </summary>
internal interface IAcousticModel
{
    int StateCount { get; }

    /// <summary>Why there is no <see cref="CreateCompensator"/>, and the cure; null if there is one.</summary>
    string? CompensatorObstacle => "this kind of model has no means to add the noise to; leave the option out";

    /// <param name="secondPassStates">A hint: after the search, these will be asked for in most frames.</param>
    IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null);

    /// <summary>Makes a scorer for model-based noise compensation.</summary>
    /// <exception cref="NotSupportedException">There is a <see cref="CompensatorObstacle"/>.</exception>
    IModelCompensator CreateCompensator(FrontEnd frontEnd) => throw new NotSupportedException(CompensatorObstacle);

    /// <summary>Adds its own sections to a model file.</summary>
    void Write(SectionWriter file);

    AcousticModelSummary Describe();
}
