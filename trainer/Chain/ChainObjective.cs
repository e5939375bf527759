using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Earshot.Compiling;
using Earshot.Trainer.Batching;

namespace Earshot.Trainer.Chain;

/// <summary>
/// The loss of a slice of a sequence, and its gradient: lattice-free MMI (Povey and others, 2016) on the pdfs' scores,
/// and cross-entropy on a second head that gives each phone's posterior. It is for one thread.
/// </summary>
internal sealed class ChainObjective(BiphoneTying tying, PhoneTrigram trigram)
{
    /// <summary>The sequence criterion sees 5.8 s at a time.</summary>
    public const int StretchSteps = 192;

    public const int SliceSteps = Denominator.LaneCount * StretchSteps;

    /// <summary>More steadies the training, and takes capacity from the criterion that counts.</summary>
    private const float CrossEntropyWeight = 0.2f;

    /// <summary>MMI leaves each step's offset free. This holds it, and the scores, near zero.</summary>
    private const float ScorePenalty = 5e-5f;

    /// <summary>No pdf is less likely than the best by more nats.</summary>
    private const float WidestGap = 25;

    private readonly Numerator _numerator = new(tying, trigram, StretchSteps);
    private readonly Denominator _denominator = new(tying, trigram, StretchSteps);
    private readonly float[] _likelihoods = new float[SliceSteps * tying.PdfCount];
    private readonly float[] _interleaved = new float[SliceSteps * tying.PdfCount];
    private readonly float[] _occupancies = new float[SliceSteps * tying.PdfCount];

    /// <summary>The pdfs' scores, and then the phones' logits.</summary>
    public int OutputCount => tying.PdfCount + tying.Phones.Length;

    /// <summary>Returns the MMI loss, in nats a step.</summary>
    /// <param name="outputs">By step; so is the gradient, which is that of the slice's total.</param>
    public double Evaluate(StepSequence sequence, int firstStep, ReadOnlySpan<float> outputs, float[] gradient)
    {
        for (int step = 0; step < SliceSteps; step++)
        {
            Exponentiate(
                step, outputs.Slice(step * OutputCount, OutputCount), gradient, sequence.IsLabelled(firstStep + step));
        }

        double loss = Vector256.Sum(_denominator.Run(
            MemoryMarshal.Cast<float, Vector256<float>>(_interleaved),
            MemoryMarshal.Cast<float, Vector256<float>>(_occupancies.AsSpan())));
        for (int first = 0; first < SliceSteps; first += StretchSteps)
        {
            loss -= _numerator.Run(
                sequence.Phones,
                firstStep + first,
                _likelihoods.AsSpan(first * tying.PdfCount),
                (step, phone, pdf, share) =>
                {
                    gradient[(first + step) * OutputCount + pdf] -= share;
                    gradient[(first + step) * OutputCount + tying.PdfCount + phone] -= CrossEntropyWeight * share;
                });
        }

        for (int step = 0; step < SliceSteps; step++)
        {
            Span<float> own = gradient.AsSpan(step * OutputCount, OutputCount);
            for (int pdf = 0, at = PlaceOf(step); pdf < tying.PdfCount; pdf++, at += Denominator.LaneCount)
            {
                own[pdf] += _occupancies[at];
            }

            if (!sequence.IsLabelled(firstStep + step))
            {
                own.Clear();
            }
        }

        return loss / SliceSteps;
    }

    private static void Softmax(ReadOnlySpan<float> scores, Span<float> relative)
    {
        TensorPrimitives.Subtract(scores, TensorPrimitives.Max(scores), relative);
        TensorPrimitives.Max(relative, -WidestGap, relative);
        TensorPrimitives.Exp(relative, relative);
    }

    /// <summary>Where a step's first pdf lies among the denominator's lanes.</summary>
    private int PlaceOf(int step) => step % StretchSteps * tying.PdfCount * Denominator.LaneCount + step / StretchSteps;

    /// <summary>Sets a step's likelihoods, and the part of its gradient that needs no forward-backward.</summary>
    private void Exponentiate(int step, ReadOnlySpan<float> outputs, float[] gradient, bool isLabelled)
    {
        int pdfCount = tying.PdfCount;
        Span<float> likelihoods = _likelihoods.AsSpan(step * pdfCount, pdfCount);
        Span<float> own = gradient.AsSpan(step * OutputCount, OutputCount), posteriors = own[pdfCount..];
        TensorPrimitives.Multiply(outputs[..pdfCount], ScorePenalty, own[..pdfCount]);
        Softmax(outputs[pdfCount..], posteriors);
        TensorPrimitives.Multiply(posteriors, CrossEntropyWeight / TensorPrimitives.Sum<float>(posteriors), posteriors);
        if (isLabelled)
        {
            Softmax(outputs[..pdfCount], likelihoods);
        }
        else
        {
            // Numerator and denominator both pass it as silence.
            likelihoods.Fill(MathF.Exp(-WidestGap / 2));
            likelihoods[0] = 1;
        }

        for (int pdf = 0, at = PlaceOf(step); pdf < pdfCount; pdf++, at += Denominator.LaneCount)
        {
            _interleaved[at] = likelihoods[pdf];
        }
    }
}
