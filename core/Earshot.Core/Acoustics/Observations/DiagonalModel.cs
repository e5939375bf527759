using Earshot.Acoustics.Gmm;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Observations;

/// <summary>A diagonal GMM for each state, over any features: the baseline of the papers' models.</summary>
internal sealed class DiagonalModel : ObservationModel
{
    public const string Tag = "DIAG";

    private readonly GmmSet _mixtures;

    public DiagonalModel(FeatureSet features, GmmSet mixtures)
        : base(Tag, features)
    {
        Require.That(mixtures.Dimensions == features.PaddedWidth && !features.NeedsWaveform, "number of features");
        _mixtures = mixtures;
    }

    public override int StateCount => _mixtures.StateCount;

    public static DiagonalModel Read(FeatureSet features, FieldReader fields) =>
        new(features, GmmSet.Read(fields, features.PaddedWidth));

    public override IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) =>
        new Scorer(this, math);

    public override AcousticModelSummary Describe() =>
        Summary($"{_mixtures.BaseCostsQ8.Length} Gaussians", _mixtures.Bits, _mixtures.BaseCostsQ8.Length);

    protected override void WriteDensities(SectionWriter file) => _mixtures.Write(file);

    private sealed class Scorer(DiagonalModel model, LogMath math) : ObservationScorer(model, math)
    {
        private readonly int[] _componentCostsQ8 = new int[GmmSet.MaxComponents];

        protected override int ScoreQ8(int state, ReadOnlySpan<short> observation) =>
            model._mixtures.CostQ8(state, observation, _componentCostsQ8, LogMath);
    }
}
