using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Scorers.Hmm2;

/// <summary>
/// The inner E-step of HMM2: forward-backward along frequency within one frame, whose posteriors are multiplied by the
/// outer state's (Weber, eq. 3.23 to 3.26 and 3.42). Every path must end in the last inner state.
/// </summary>
internal sealed class Hmm2Accumulator(Hmm2Densities model) : IAccumulator, IDensityScorer
{
    private const int Length = FrequencyChains.Length;
    private const double NegligibleWeight = 1e-3;

    /// <summary>In nats under a sub-vector's best state. None is less likely, so no forced path underflows.</summary>
    private const double EmissionRange = 50;

    private readonly int _inner = model.InnerCount;

    /// <summary>By place and inner state, each place on a scale of its own.</summary>
    private readonly double[,] _emissions = new double[Length, model.InnerCount];
    private readonly double[,] _alphas = new double[Length, model.InnerCount];

    /// <summary>Its frames are the sub-vectors.</summary>
    public MixtureAccumulator Sums { get; } = new(model.Mixtures);

    /// <summary>The expected stays in each inner state, and then the moves from it.</summary>
    public float[] Transitions { get; } = new float[2 * model.Mixtures.StateCount];

    /// <summary>The inner states share the frequencies equally, as at a flat start.</summary>
    public bool IsFlat { get; init; }

    /// <summary>All speech goes to the first chain, and the pauses to none.</summary>
    public bool IsShared { get; init; }

    public void Load(Observations utterance)
    {
        FeatureMatrix subvectors = Sums.Turn();
        subvectors.Reset(FrequencyChains.SubvectorStride, utterance.FrameCount * Length);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            ReadOnlySpan<short> row = utterance.Rows[frame];
            for (int i = 0; i < model.Width; i++)
            {
                subvectors[i / Length, frame * Length + i % Length] = (float)row[i] / FeatureSet.Unit;
            }
        }
    }

    public double LogLikelihood(int frame, int state)
    {
        double logScale = 0;
        Array.Clear(_alphas);
        for (int place = 0; place < Length; place++)
        {
            (int lowest, int highest) = StatesAt(place);
            double best = double.MinValue;
            for (int i = lowest; i <= highest; i++)
            {
                _emissions[place, i] = Sums.LogLikelihood(frame * Length + place, state * _inner + i);
                best = double.MaxNative(best, _emissions[place, i]);
            }

            for (int i = lowest; i <= highest; i++)
            {
                double reached = place == 0 ? 1 : _alphas[place - 1, i] * model.TransitionsOf(state * _inner + i).Stay
                    + (i == 0 ? 0 : _alphas[place - 1, i - 1] * model.TransitionsOf(state * _inner + i - 1).Move);
                _emissions[place, i] = Math.Exp(double.MaxNative(_emissions[place, i] - best, -EmissionRange));
                _alphas[place, i] = reached * _emissions[place, i];
            }

            logScale += best;
        }

        return logScale + Math.Log(_alphas[Length - 1, _inner - 1]);
    }

    public void Add(int frame, int state, float posterior)
    {
        if (IsFlat)
        {
            for (int place = 0; place < Length; place++)
            {
                Sums.Add(frame * Length + place, state * _inner + place * _inner / Length, posterior);
            }
        }
        else if (!IsShared || state != Topology.PauseState)
        {
            int chain = IsShared ? 0 : state;
            LogLikelihood(frame, chain);
            Backward(frame, chain, posterior / _alphas[Length - 1, _inner - 1]);
        }
    }

    /// <summary>Those that can have been reached, and can still reach the end.</summary>
    private (int Lowest, int Highest) StatesAt(int place) =>
        (Math.Max(place - Length + _inner, 0), Math.Min(place, _inner - 1));

    /// <param name="scale">The outer posterior over the weight of all inner paths.</param>
    private void Backward(int frame, int chain, double scale)
    {
        // The weight of all that follows each state, from its own emission at the next place on.
        Span<double> onward = stackalloc double[_inner + 1];
        onward.Clear();
        for (int place = Length - 1; place >= 0; place--)
        {
            (int lowest, int highest) = StatesAt(place);
            for (int i = lowest, state = chain * _inner + lowest; i <= highest; i++, state++)
            {
                (double stay, double move) = model.TransitionsOf(state);
                (stay, move) = (stay * onward[i], move * onward[i + 1]);
                double beta = place == Length - 1 ? scale : stay + move;
                Transitions[2 * state] += (float)(_alphas[place, i] * stay);
                Transitions[2 * state + 1] += (float)(_alphas[place, i] * move);
                onward[i] = beta * _emissions[place, i];
                if (_alphas[place, i] * beta is > NegligibleWeight and double weight)
                {
                    Sums.Add(frame * Length + place, state, (float)weight);
                }
            }
        }
    }
}
