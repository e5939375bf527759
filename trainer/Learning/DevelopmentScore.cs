using Earshot.Compiling;
using Earshot.Tools;
using Earshot.Tools.Evaluation;
using Earshot.Trainer.Batching;
using Earshot.Trainer.Chain;

namespace Earshot.Trainer.Learning;

/// <summary>How well a network does on speakers that were set aside.</summary>
/// <param name="Loss">That of MMI, in nats a step.</param>
/// <param name="PhoneErrors">The phone error rate, in percent.</param>
internal sealed record DevelopmentScore(double Loss, double PhoneErrors)
{
    /// <summary>It takes the sequence's whole slices.</summary>
    public static DevelopmentScore Of(
        StepSequence sequence, SliceLearner[] learners, BiphoneTying tying, PhoneTrigram trigram)
    {
        var slices = new (double Loss, WordErrors Errors)[sequence.Length / ChainObjective.SliceSteps];
        Shards.Run(learners, slices.Length, (learner, slice) =>
        {
            int first = slice * ChainObjective.SliceSteps;
            (double loss, float[] outputs) = learner.Score(sequence, first);
            int outputCount = outputs.Length / ChainObjective.SliceSteps;
            for (int step = 0; step < ChainObjective.SliceSteps; step++)
            {
                outputs[step * outputCount] += sequence.IsLabelled(first + step) ? 0 : 100;
            }

            string[] said =
            [
                .. from span in sequence.Phones
                   where !span.IsSilence && span.Start >= first && span.Start < first + ChainObjective.SliceSteps
                   select tying.Phones[span.Phone],
            ];
            List<int> heard = new PhoneDecoder(tying, trigram).Decode(outputs, outputCount);
            slices[slice] = (loss, WordErrors.Between(said, [.. heard.Select(phone => tying.Phones[phone])]));
        });
        return new(
            slices.Average(slice => slice.Loss), 100 - WordErrors.Total(slices.Select(slice => slice.Errors)).Accuracy);
    }

    public override string ToString() => $"loss {Loss:F4}, {PhoneErrors:F1}% of phones wrong";
}
