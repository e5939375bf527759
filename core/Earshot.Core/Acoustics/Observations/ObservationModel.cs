using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Observations;

/// <summary>An acoustic model whose states are densities over the vectors of a <see cref="FeatureSet"/>.</summary>
/// <param name="tag">That of its section, which holds the feature set and then the densities.</param>
internal abstract class ObservationModel(string tag, FeatureSet features) : IAcousticModel
{
    public FeatureSet Features => features;

    public abstract int StateCount { get; }

    public int FormatVersion => 2;

    public bool NeedsWaveform => features.NeedsWaveform;

    public virtual string? JudObstacle => IAcousticModel.NoJud;

    public abstract IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null);

    public virtual IAcousticScorer CreateJudScorer(FrontEnd frontEnd) => throw new NotSupportedException(JudObstacle);

    public abstract AcousticModelSummary Describe();

    public void Write(SectionWriter file) => file.Section(tag, () =>
    {
        features.Write(file);
        WriteDensities(file);
    });

    protected abstract void WriteDensities(SectionWriter file);

    protected AcousticModelSummary Summary(string densities, int bits, int gaussians) => new(
        $"{densities} of {bits} bits in {StateCount} states",
        bits,
        features.Width,
        2 * features.Context + 1,
        gaussians);
}
