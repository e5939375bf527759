using System.Numerics.Tensors;
using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Masters;

/// <summary>A GMM master's scorer, in floating point: for training, and to measure what quantising loses.</summary>
internal sealed class GmmMasterScorer : IStateScorer
{
    /// <summary>In nats under a frame's best. No state is less likely, so a forced path cannot underflow.</summary>
    private const float LowestLogEmission = -25;

    private readonly FeatureMatrix _emissions = new();

    /// <summary>The centred and spliced cepstra.</summary>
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

    public void Load(Cepstra cepstra, GmmMaster master) =>
        Load(cepstra, master.Projection, master.Mixtures, Enumerable.Range(0, master.Mixtures.StateCount));

    /// <summary>
    /// These states' scaled likelihoods, relative to each frame's best. They are valid until the next.
    /// </summary>
    public Emission Emissions(int[] states, float scale)
    {
        _emissions.Reset(LogLikelihoods.RowCount, FramesReady);
        float[] highest = LogLikelihoods[states[0]].ToArray();
        Array.ForEach(states, state => TensorPrimitives.Max(highest, LogLikelihoods[state], highest));
        foreach (int state in states)
        {
            Span<float> row = _emissions[state];
            TensorPrimitives.Subtract(LogLikelihoods[state], highest, row);
            TensorPrimitives.Multiply(row, scale, row);
            TensorPrimitives.Max(row, LowestLogEmission, row);
            TensorPrimitives.Exp(row, row);
        }

        return (frame, state) => _emissions[state, frame];
    }

    public int CostQ8(int frame, int state) => Math.Clamp(
        (int)MathF.Round(-LogLikelihoods[state, frame] * Fixed.OneQ8),
        -IStateScorer.CostLimitQ8,
        IStateScorer.CostLimitQ8);
}
