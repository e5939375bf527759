using System.Numerics.Tensors;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Training;

/// <summary>The gradient of <see cref="BoostedMmi"/> by a master's parameters, summed by one thread.</summary>
/// <param name="master">It may change between examples.</param>
/// <param name="boost">In nats, for each frame in a wrong word.</param>
/// <param name="likelihoodWeight">That of the likelihood, which keeps the Gaussians a description of the data.</param>
internal sealed class MasterGradient(GmmMaster master, float boost, float likelihoodWeight)
{
    /// <summary>A state with less weight in a frame is passed over.</summary>
    private const float NegligibleWeight = 0.002f;

    private readonly int[] _states = [.. Enumerable.Range(0, master.Topology.StateCount)];
    private readonly GmmMasterScorer _scorer = new();
    private readonly FeatureMatrix _featureGradient = new();

    private readonly BoostedMmi _mmi = new(
        new WeightedGraph(master.Topology.Graph(master.ForwardProbabilities, 1)),
        boost,
        [Topology.PauseState, .. master.Topology.StateCounts.SelectMany((n, word) => Enumerable.Repeat(word + 1, n))],
        new ForwardBackward());

    public MixtureStatistics Statistics { get; } = new(master.Mixtures);

    /// <summary>The derivative by each weight of the projection.</summary>
    public float[] ProjectionGradient { get; } = new float[master.Projection.Weights.Length];

    /// <summary>Adds an example, and returns its objective; null if its words do not fit it.</summary>
    public double? Add(Example example)
    {
        _scorer.Load(example.Cepstra, master);
        Emission emission = _scorer.Emissions(_states, master.AcousticScale);
        var numerator =
            new WeightedGraph(master.Topology.NumeratorGraph(example.Transcript.Words, master.ForwardProbabilities));
        Emission confined = example.Transcript.Confine(emission);
        if (_mmi.Run(numerator, _scorer.FramesReady, emission, confined) is not MmiResult result)
        {
            return null;
        }

        AddFrames(result.Frames);
        for (int i = 0; i < ProjectionGradient.Length; i++)
        {
            (int row, int input) = int.DivRem(i, _scorer.Inputs.RowCount);
            ProjectionGradient[i] += TensorPrimitives.Dot<float>(_featureGradient[row], _scorer.Inputs[input]);
        }

        return result.Objective;
    }

    private void AddFrames(MmiOccupancy[][] frames)
    {
        Span<float> features = stackalloc float[master.Mixtures.Dimensions];
        Span<float> gradient = stackalloc float[features.Length];
        _featureGradient.Reset(features.Length, frames.Length);
        for (int frame = 0; frame < frames.Length; frame++)
        {
            _scorer.Features.CopyFrame(frame, features);
            gradient.Clear();
            foreach ((int state, float numerator, float denominator) in frames[frame])
            {
                // The likelihood must not move the projection, which could raise it without end by shrinking.
                (float mmi, float likelihood) = (numerator - denominator, likelihoodWeight * numerator);
                if (Math.Abs(mmi) + likelihood > NegligibleWeight)
                {
                    Statistics.Add(state, features, mmi + likelihood, gradient, mmi);
                }
            }

            for (int row = 0; row < gradient.Length; row++)
            {
                _featureGradient[row, frame] = gradient[row];
            }
        }
    }
}
