using TorchSharp;
using static TorchSharp.torch;

namespace Earshot.Trainer.Learning;

/// <summary>
/// The optimiser: Muon (Jordan and others, 2024) for the hidden matrices, which steps along their orthogonalised
/// momentum, and Adam for all else. Both kinds of step have about the same size, so one learning rate serves.
/// </summary>
internal sealed class Muon(IReadOnlyList<Parameter> parameters)
{
    private const double Momentum = 0.95, AdamMomentum = 0.9, SquareMomentum = 0.99;

    /// <summary>The usual size of an element of Adam's step.</summary>
    private const double StepSize = 0.2;

    private const int NewtonSchulzIterations = 5;

    /// <summary>Decoupled weight decay, of matrices alone.</summary>
    public double WeightDecay { get; init; }

    /// <summary>For each parameter, its momentum, and then its mean square if Adam has it.</summary>
    public Tensor[][] Moments { get; } =
    [
        .. parameters.Select(
            own => Enumerable.Range(0, own.IsHidden ? 1 : 2).Select(_ => zeros(own.Values.shape)).ToArray()),
    ];

    /// <summary>Updates one parameter. Several threads may each update another.</summary>
    /// <param name="age">The steps that the moments have seen, with this one.</param>
    public void Step(int index, Tensor gradient, double rate, int age)
    {
        using DisposeScope scope = NewDisposeScope();
        using IDisposable untracked = no_grad();
        (Tensor values, bool isHidden) = parameters[index];
        Tensor[] moments = Moments[index];
        if (values.dim() == 2)
        {
            values.mul_(1 - rate * WeightDecay);
        }

        if (isHidden)
        {
            moments[0].mul_(Momentum).add_(gradient);
            Tensor direction = Orthogonalize(gradient.add(moments[0], Momentum));
            values.add_(direction, -rate * StepSize * Math.Sqrt(values.shape.Max()));
            return;
        }

        moments[0].mul_(AdamMomentum).add_(gradient, 1 - AdamMomentum);
        moments[1].mul_(SquareMomentum).addcmul_(gradient, gradient, 1 - SquareMomentum);
        Tensor deviations = (moments[1] / (1 - Math.Pow(SquareMomentum, age))).sqrt_().add_(1e-6);
        values.addcdiv_(moments[0], deviations, -rate / (1 - Math.Pow(AdamMomentum, age)));
    }

    /// <summary>Brings all singular values near 1, by the quintic Newton-Schulz iteration of the paper.</summary>
    internal static Tensor Orthogonalize(Tensor matrix)
    {
        bool isTall = matrix.shape[0] > matrix.shape[1];
        Tensor x = (isTall ? matrix.t() : matrix) / (matrix.norm() + 1e-9);
        for (int i = 0; i < NewtonSchulzIterations; i++)
        {
            Tensor gram = x.mm(x.t());
            x = x.addmm(gram.addmm(gram, gram, beta: -4.775f, alpha: 2.0315f), x, beta: 3.4445f);
        }

        return isTall ? x.t() : x;
    }
}
