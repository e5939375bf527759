using Earshot.Tools;
using Earshot.Tools.Neural;
using Earshot.Trainer.Learning;
using TorchSharp;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace Earshot.Trainer.Verification;

/// <summary>Gradient descent on the verifier's cross-entropy, which is what makes its outputs probabilities.</summary>
internal static class VerifierLearner
{
    private const int BatchSize = 256;
    private const double Rate = 0.006;

    /// <summary>One grammar has fewer examples, which a verifier would sooner learn by heart.</summary>
    private const double WeightDecay = 0.25, TargetWeightDecay = 0.5;

    public static int StepCount(int exampleCount, int epochs) => epochs * ((exampleCount + BatchSize - 1) / BatchSize);

    public static FloatVerifier Learn(
        FloatVerifier start, VerifierExample[] examples, int epochs, Random random, IProgressDisplay progress)
    {
        var network = new TorchVerifier(start);
        double decay = examples is [{ HasTarget: true }, ..] ? TargetWeightDecay : WeightDecay;
        var optimizer = new Muon(network.Parameters) { WeightDecay = decay };
        (int step, int stepCount) = (0, StepCount(examples.Length, epochs));
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            foreach (VerifierExample[] batch in examples.OrderBy(_ => random.Next()).Chunk(BatchSize))
            {
                using DisposeScope scope = NewDisposeScope();
                IList<Tensor> gradients = autograd.grad(
                    [Loss(network, batch) / BatchSize], [.. network.Parameters.Select(own => own.Values)]);
                double rate = Rate * (1 - (double)step++ / stepCount);
                foreach ((int index, Tensor gradient) in gradients.Index())
                {
                    optimizer.Step(index, gradient, rate, step);
                }

                progress.Step();
            }
        }

        return network.ToFloat();
    }

    public static Tensor Loss(TorchVerifier network, VerifierExample[] batch)
    {
        static Tensor Sum(Tensor odds, IEnumerable<(bool Holds, float Weight)> truths)
        {
            (bool Holds, float Weight)[] all = [.. truths];
            Tensor signs = tensor(Array.ConvertAll(all, own => own.Holds ? -1f : 1f));
            return (F.softplus(odds.flatten() * signs) * tensor(Array.ConvertAll(all, own => own.Weight))).sum();
        }

        (Tensor phrases, Tensor parts) = network.Forward(batch);
        return Sum(parts, batch.SelectMany(WeightedLabels.OfParts))
            + Sum(phrases, batch.SelectMany(WeightedLabels.OfPhrase));
    }
}
