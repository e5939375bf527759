using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics;

/// <summary>
/// An acoustic model: the output distribution (pdf) of each tied HMM state. It is immutable, and each recognizer makes
/// its own scorer from it. A kind of model has one folder, and one line in <c>AcousticModelKinds</c> for its reader.
/// </summary>
internal interface IAcousticModel
{
    const string NoJud = "it needs a model of one stream from train --scorer sgmm; leave the option out";

    int StateCount { get; }

    /// <summary>The 10 ms frames that each frame of its scorer, and so of its graphs, stands for.</summary>
    int SubsamplingFactor => 1;

    /// <summary>The oldest version of the model file that can hold it.</summary>
    int FormatVersion => 1;

    /// <summary>
    /// The noise is one of its inputs. Model-based compensation is then no more than to leave the noise in the bands,
    /// and needs no <see cref="CreateCompensator"/>.
    /// </summary>
    bool IsNoiseAware => false;

    /// <summary>It reads <c>FeatureFrames.Waveform</c>, which is kept for no other model.</summary>
    bool NeedsWaveform => false;

    /// <summary>That of its <see cref="IStreamingScorer.EmbeddingOf"/>, or zero if it cannot stream.</summary>
    int EmbeddingWidth => 0;

    /// <summary>Why there is no <see cref="CreateCompensator"/>, and the cure; null if there is one.</summary>
    string? CompensatorObstacle => "this kind of model has no means to add the noise to; leave the option out";

    /// <summary>Why there is no <see cref="CreateJudScorer"/>, and the cure; null if there is one.</summary>
    string? JudObstacle => NoJud;

    /// <param name="secondPassStates">A hint: after the search, these will be asked for in most frames.</param>
    IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null);

    /// <exception cref="NotSupportedException">It has no <see cref="EmbeddingWidth"/>.</exception>
    IStreamingScorer CreateStreamingScorer(LogMath math) => throw new NotSupportedException();

    /// <summary>Makes a scorer for model-based noise compensation.</summary>
    /// <exception cref="NotSupportedException">There is a <see cref="CompensatorObstacle"/>.</exception>
    IModelCompensator CreateCompensator(FrontEnd frontEnd) => throw new NotSupportedException(CompensatorObstacle);

    /// <summary>Makes a scorer of uncompensated features, by joint uncertainty decoding.</summary>
    /// <exception cref="NotSupportedException">There is a <see cref="JudObstacle"/>.</exception>
    IAcousticScorer CreateJudScorer(FrontEnd frontEnd) => throw new NotSupportedException(JudObstacle);

    /// <summary>Adds its own sections to a model file.</summary>
    void Write(SectionWriter file);

    AcousticModelSummary Describe();
}
