using Earshot.Trainer.Batching;
using Earshot.Trainer.Chain;
using TorchSharp;
using static TorchSharp.torch;

namespace Earshot.Trainer.Learning;

/// <summary>The forward and the backward pass over a slice of a sequence. It is for one thread.</summary>
internal sealed class SliceLearner(TorchNetwork network, ChainObjective objective)
{
    private readonly float[] _gradient = new float[ChainObjective.SliceSteps * objective.OutputCount];

    /// <summary>The loss, and the gradient of each parameter, which the caller disposes of.</summary>
    public (double Loss, IList<Tensor> Gradients) Learn(StepSequence sequence, int firstStep)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor outputs = network.Forward(sequence, firstStep), gradient = empty(outputs.shape);
        double loss = objective.Evaluate(sequence, firstStep, TorchNetwork.ValuesOf(outputs), _gradient);
        _gradient.CopyTo(TorchNetwork.ValuesOf(gradient));
        IList<Tensor> gradients =
            autograd.grad([outputs], [.. network.Parameters.Select(own => own.Values)], [gradient]);
        scope.Detach(gradients);
        return (loss, gradients);
    }

    /// <summary>The loss, and the network's outputs.</summary>
    public (double Loss, float[] Outputs) Score(StepSequence sequence, int firstStep)
    {
        float[] outputs = network.Evaluate(sequence, firstStep);
        return (objective.Evaluate(sequence, firstStep, outputs, _gradient), outputs);
    }
}
