using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Hmm2;

/// <summary>HMM2 as a decoder (Weber, chapters 3 and 4): each state's density is an HMM along frequency.</summary>
internal sealed class Hmm2Model : ObservationModel
{
    public const string Tag = "HMM2";

    private readonly FrequencyChains _chains;

    public Hmm2Model(FeatureSet features, FrequencyChains chains)
        : base(Tag, features)
    {
        (int size, int rest) = int.DivRem(features.Width, FrequencyChains.Length);
        Require.That(size <= FrequencyChains.SubvectorStride && rest == 0, "number of features");
        _chains = chains;
    }

    public override int StateCount => _chains.Count;

    public static Hmm2Model Read(FeatureSet features, FieldReader fields) =>
        new(features, FrequencyChains.Read(fields));

    public override IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) =>
        new Scorer(this, math);

    public override AcousticModelSummary Describe() => Summary(
        $"frequency HMMs of {_chains.InnerCount} states, with {_chains.GaussianCount} Gaussians",
        _chains.Bits,
        _chains.GaussianCount);

    protected override void WriteDensities(SectionWriter file) => _chains.Write(file);

    private sealed class Scorer(Hmm2Model model, LogMath math) : ObservationScorer(model, math)
    {
        private readonly short[] _subvectors = new short[FrequencyChains.Length * FrequencyChains.SubvectorStride];
        private readonly int[] _workspace = new int[GmmSet.MaxComponents];

        protected override void TurnTo(ReadOnlySpan<short> observation) =>
            FrequencyChains.Split(observation[..model.Features.Width], _subvectors);

        protected override int ScoreQ8(int state, ReadOnlySpan<short> observation) =>
            model._chains.CostQ8(state, _subvectors, _workspace, LogMath);
    }
}
