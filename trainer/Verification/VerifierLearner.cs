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
    private const double Rate = 0.006, WeightDecay = 0.25;

    // The episodes hold many of whatever has to be learned. These weights turn their shares into those of a device's
    // day, which is what the probabilities are then true of. Higher ones trade missed commands for fewer false ones.

    /// <summary>A false phrase in talk, where phrases are spotted and where they must stand alone.</summary>
    private const float SpottedTalkWeight = 2, TalkWeight = 1;

    /// <summary>One in other speech that stands alone: in a single word, and in a phrase.</summary>
    private const float OtherWordWeight = 1, OtherPhraseWeight = 0.25f;

    /// <summary>A phrase that was said, but as a part of more. With less, what runs on is taken for a filler.</summary>
    private const float RunOnWeight = 1;

    /// <summary>
    /// A near miss, at the SNRs under and over which its weight stays the same. Where every syllable can be heard, one
    /// that is missing must count; where noise hides some, to insist on each would reject most right commands.
    /// </summary>
    private const double NoisySnr = 20, NoisyNearMissWeight = 0.15, ClearSnr = 36, ClearNearMissWeight = 0.6;

    /// <summary>
    /// Those weights are for a phrase of so many phones, and go with the inverse cube of its length, within limits. A
    /// wake phrase has neighbours in everyday speech; who says all the rest of a long order seldom means another.
    /// </summary>
    private const double UsualPhones = 22, LeastBrevity = 0.06, MostBrevity = 8;

    /// <summary>
    /// A wrong word in a right phrase. Made-up grammars have more like-sounding choices than written ones.
    /// </summary>
    private const float WrongWordWeight = 0.25f;

    public static int StepCount(int exampleCount, int epochs) => epochs * ((exampleCount + BatchSize - 1) / BatchSize);

    public static FloatVerifier Learn(
        FloatVerifier start, VerifierExample[] examples, int epochs, Random random, IProgressDisplay progress)
    {
        var network = new TorchVerifier(start);
        var optimizer = new Muon(network.Parameters) { WeightDecay = WeightDecay };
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

    private static (bool Holds, float Weight) Truth(VerifierExample example, bool? holds, float talkWeight) => (
        holds is true,
        example.Weight * (holds, example) switch
        {
            (null, _) => 0,
            (false, { IsChance: false, Labels.IsSaid: true }) => RunOnWeight,
            (_, { IsNearMiss: true }) => NearMissWeight(example),
            (true, _) => 1,
            (_, { IsChance: true }) => talkWeight,
            _ => example.Kind == EpisodeKind.Words ? OtherWordWeight : OtherPhraseWeight,
        });

    private static IEnumerable<(bool Holds, float Weight)> PartTruths(VerifierExample example) =>
        example.Labels.ArePartsRight.Select(isRight => (isRight, example.IsNearMiss ? NearMissWeight(example)
            : isRight ? 1
            : WrongWordWeight * (float)Math.Min(Brevity(example), 1)));

    private static float NearMissWeight(VerifierExample example)
    {
        double noisy = NoisyNearMissWeight * Math.Min(Brevity(example), 1);
        double clearness = Math.Clamp((example.Snr - NoisySnr) / (ClearSnr - NoisySnr), 0, 1);
        return (float)(noisy * Math.Pow(ClearNearMissWeight * Brevity(example) / noisy, clearness));
    }

    private static double Brevity(VerifierExample example) =>
        Math.Clamp(Math.Pow(UsualPhones / example.PhoneCount, 3), LeastBrevity, MostBrevity);

    public static Tensor Loss(TorchVerifier network, VerifierExample[] batch)
    {
        static Tensor Sum(Tensor odds, IEnumerable<(bool Holds, float Weight)> truths)
        {
            (bool Holds, float Weight)[] all = [.. truths];
            Tensor signs = tensor(Array.ConvertAll(all, own => own.Holds ? -1f : 1f));
            return (F.softplus(odds.flatten() * signs) * tensor(Array.ConvertAll(all, own => own.Weight))).sum();
        }

        (Tensor phrases, Tensor parts) = network.Forward(batch);
        return Sum(parts, batch.SelectMany(PartTruths)) + Sum(phrases, batch.SelectMany(own => ((bool, float)[])
            [Truth(own, own.Labels.IsSaid, SpottedTalkWeight), Truth(own, own.Labels.IsAddressed, TalkWeight)]));
    }
}
