using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Tools.Masters;

/// <summary>Scores states in floating point, for training and as the measure of what quantising loses.</summary>
internal sealed class MasterScorer : IStateScorer
{
    /// <summary>The centred cepstra; see <see cref="Projection.Input"/>.</summary>
    public FeatureMatrix Inputs { get; } = new();

    public FeatureMatrix Features { get; } = new();

    /// <summary>One row for each state. The rows of states that were not asked for hold zeros.</summary>
    public FeatureMatrix LogLikelihoods { get; } = new();

    public int FramesReady => Features.FrameCount;

    public void Load(Cepstra cepstra, Projection projection, Mixtures mixtures, IEnumerable<int> states)
    {
        projection.Apply(cepstra, Inputs, Features);
        LogLikelihoods.Reset(mixtures.StateCount, FramesReady);
        foreach (int state in states)
        {
            mixtures.Score(state, Features, LogLikelihoods);
        }
    }

    public void Load(Cepstra cepstra, Master master) =>
        Load(cepstra, master.Projection, master.Mixtures, Enumerable.Range(0, master.Mixtures.StateCount));

    public int CostQ8(int frame, int state) => Math.Clamp(
        (int)MathF.Round(-LogLikelihoods[state, frame] * Fixed.OneQ8),
        -IStateScorer.CostLimitQ8,
        IStateScorer.CostLimitQ8);
}
