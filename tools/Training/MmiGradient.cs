using System.Numerics.Tensors;
using Earshot.Graph;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Training;

/// <summary>
/// The weights of what discriminative training maximises, beside the log posterior of the right words.
/// </summary>
/// <param name="Boost">
/// A path gains this, in nats, for each frame in a wrong word, so that the right one must win by a margin.
/// </param>
/// <param name="LikelihoodWeight">The likelihood, which keeps the Gaussians a description of the data.</param>
internal sealed record MmiObjective(float Boost, float LikelihoodWeight);

/// <summary>Sums the gradient of boosted maximum mutual information over examples, for one thread.</summary>
internal sealed class MmiGradient(Master master, MmiObjective objective)
{
    /// <summary>A state that a frame pulls on less than this is passed over.</summary>
    private const float NegligiblePull = 0.002f;

    private readonly DecodingGraph _grammar = master.Topology.Grammar(master.LeaveChances, 1);
    private readonly int[] _states = [.. Enumerable.Range(0, master.Topology.StateCount)];

    /// <summary>The states of the pause, and of each word.</summary>
    private readonly int[][] _units =
        [[Topology.PauseState], .. master.Topology.Words.Select((_, word) => master.Topology.StatesOf(word).ToArray())];

    private readonly MasterScorer _scorer = new();
    private readonly FeatureMatrix _emissions = new();
    private readonly FeatureMatrix _boosted = new();
    private readonly FeatureMatrix _slopes = new();
    private readonly Trellis _right = new();
    private readonly Trellis _any = new();

    public MixtureStatistics Statistics { get; } = new(master.Mixtures);

    /// <summary>The derivative by each weight of the projection.</summary>
    public float[] ProjectionGradient { get; } = new float[master.Projection.Weights.Length];

    /// <summary>
    /// Adds an example, and returns the boosted log posterior of its words; null if they do not fit it.
    /// </summary>
    public double? Add(Example example)
    {
        _scorer.Load(example.Cepstra, master);
        Trellis.ToEmissions(_scorer.LogLikelihoods, _states, master.AcousticScale, _emissions);
        _boosted.Reset(_emissions.RowCount, _emissions.FrameCount);
        _emissions.Values.CopyTo(_boosted.Values);
        example.ConfineWords(_emissions);
        DecodingGraph sentence = master.Topology.Sentence(example.Words, master.LeaveChances);
        double logRight = _right.Run(sentence, _emissions, allowSilence: false);
        if (!double.IsFinite(logRight))
        {
            return null;
        }

        double handicap = _units.Sum(Handicap);
        double logAny = _any.Run(_grammar, _boosted, allowSilence: true);
        if (!double.IsFinite(logAny))
        {
            return null;
        }

        AddFrames();
        AddProjection();
        return logRight - handicap - logAny;
    }

    /// <summary>
    /// Weakens a word or the pause in the frames where it is right, and returns what that costs the right paths.
    /// </summary>
    private double Handicap(int[] states)
    {
        float[] shares = new float[_scorer.FramesReady];
        foreach (int state in states)
        {
            TensorPrimitives.Add(shares, _right.Posteriors[state], shares);
        }

        double cost = objective.Boost * TensorPrimitives.SumOfSquares<float>(shares);
        TensorPrimitives.Multiply(shares, -objective.Boost, shares);
        TensorPrimitives.Exp<float>(shares, shares);
        foreach (int state in states)
        {
            TensorPrimitives.Multiply(_boosted[state], shares, _boosted[state]);
        }

        return cost;
    }

    private void AddFrames()
    {
        int dimensions = master.Mixtures.Dimensions;
        Span<float> features = stackalloc float[dimensions];
        Span<float> slope = stackalloc float[dimensions];
        _slopes.Reset(dimensions, _scorer.FramesReady);
        for (int frame = 0; frame < _scorer.FramesReady; frame++)
        {
            _scorer.Features.CopyFrame(frame, features);
            slope.Clear();
            foreach (int state in _states)
            {
                float right = _right.Posteriors[state, frame];
                float pull = right - _any.Posteriors[state, frame];

                // The likelihood must not move the projection, which could raise it without end by shrinking.
                float weight = pull + objective.LikelihoodWeight * right;
                if (Math.Abs(pull) + objective.LikelihoodWeight * right > NegligiblePull)
                {
                    Statistics.Add(state, features, weight, slope, pull);
                }
            }

            for (int row = 0; row < dimensions; row++)
            {
                _slopes[row, frame] = slope[row];
            }
        }
    }

    private void AddProjection()
    {
        Projection projection = master.Projection;
        for (int input = 0; input < projection.InputCount; input++)
        {
            ReadOnlySpan<float> values = projection.Input(_scorer.Inputs, input);
            for (int row = 0; row < _slopes.RowCount; row++)
            {
                ProjectionGradient[row * projection.InputCount + input] += TensorPrimitives.Dot(_slopes[row], values);
            }
        }
    }
}
