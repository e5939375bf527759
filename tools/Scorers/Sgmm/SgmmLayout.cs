using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>
/// What all of an SGMM's accumulators share: its sub-states in one row, and its classes without noise.
/// </summary>
internal sealed class SgmmLayout
{
    private readonly FrontEnd _frontEnd;
    private readonly int[] _firstSubstates;
    private readonly NoisyClass[] _plain;

    /// <param name="frontEnd">With JUD as its compensation, each utterance gets transforms of its own.</param>
    public SgmmLayout(SgmmDensities model, FrontEnd frontEnd)
    {
        (Model, _frontEnd, Substates) = (model, frontEnd, [.. model.States.SelectMany(own => own)]);
        _firstSubstates = new int[model.States.Length + 1];
        for (int state = 0; state < model.States.Length; state++)
        {
            _firstSubstates[state + 1] = _firstSubstates[state] + model.States[state].Length;
        }

        Vectors = Array.ConvertAll(Substates, own => MasterFields.ToFloats(own.Vector));
        LogWeights = Array.ConvertAll(Substates, own =>
        {
            double[] logits = Array.ConvertAll(model.Classes, each => each.WeightProjection * own.Vector);
            double total = Softmax.Apply([.. logits]);
            return Array.ConvertAll(logits, logit => own.LogWeight + logit - total);
        });
        Covariances = Array.ConvertAll(model.Classes, own => own.Covariance);
        _plain = [.. model.Classes.Zip(Covariances, (own, covariance) => new NoisyClass(own, covariance, null))];
    }

    public SgmmDensities Model { get; }

    public Substate[] Substates { get; }

    public float[][] Vectors { get; }

    /// <summary>Of each Gaussian in its state, by sub-state and class.</summary>
    public double[][] LogWeights { get; }

    public Matrix<double>[] Covariances { get; }

    public (int First, int End) SubstatesOf(int state) => (_firstSubstates[state], _firstSubstates[state + 1]);

    /// <summary>Without JUD, it is the same array for every utterance.</summary>
    public NoisyClass[] ClassesFor(Observations utterance)
    {
        if (_frontEnd.UsualCompensation != CompensationMethod.Jud)
        {
            return _plain;
        }

        var noise = new NoiseModel(utterance.Frames, _frontEnd.Mfcc.Dct, Model.PhaseFactor);
        return
        [
            .. Model.Classes.Zip(Covariances, (own, covariance) => new NoisyClass(own, covariance, noise.At(own.Mean))),
        ];
    }
}
