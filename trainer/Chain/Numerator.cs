using Earshot.Compiling;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Chain;

/// <summary>
/// The forward-backward algorithm over the phones that were said, each within a tolerance of its alignment. A stretch
/// may start and end inside a phone. It is for one thread.
/// </summary>
internal sealed class Numerator(BiphoneTying tying, PhoneTrigram trigram, int stepCount)
{
    /// <summary>60 ms. More forgives a rough alignment, and lets the outputs drift from the sounds.</summary>
    public const int ToleranceSteps = 2;

    /// <summary>Phones start in different steps, so no more are allowed in one.</summary>
    private const int Width = 2 * ToleranceSteps + 1;

    private readonly int[] _firstPhones = new int[stepCount];
    private readonly (double Entered, double Stayed)[] _alphas = new (double, double)[stepCount * Width];
    private readonly double[] _scales = new double[stepCount];

    /// <summary>Returns the log likelihood.</summary>
    /// <param name="phones">Those of the whole sequence.</param>
    /// <param name="likelihoods">By step of the stretch, and pdf.</param>
    /// <param name="add">Is given a step of the stretch, a phone, a pdf and their posterior.</param>
    public double Run(
        List<PhoneSpan> phones, int firstStep, ReadOnlySpan<float> likelihoods, Action<int, int, int, float> add)
    {
        int found = phones.BinarySearch(new(0, firstStep - ToleranceSteps), StartComparer.Instance);
        double total = 0;
        for (int step = 0, first = Math.Max(found < 0 ? ~found - 1 : found, 0); step < stepCount; step++)
        {
            first += first + 1 < phones.Count && phones[first + 1].Start + ToleranceSteps <= firstStep + step ? 1 : 0;
            _firstPhones[step] = first;
            total += Math.Log(_scales[step] = Forward(phones, firstStep, step, likelihoods[(step * tying.PdfCount)..]));
        }

        Span<double> betas = stackalloc double[Width], earlier = stackalloc double[Width];
        betas.Fill(1);
        for (int step = stepCount - 1; step >= 0; step--)
        {
            earlier.Clear();
            for (int slot = 0; slot < Width; slot++)
            {
                (double entered, double stayed) = _alphas[step * Width + slot];
                if (entered + stayed == 0)
                {
                    continue;
                }

                int index = _firstPhones[step] + slot, before = index - _firstPhones[Math.Max(step - 1, 0)];
                (int entryPdf, int loopPdf, float probability) = StateOf(phones, index);
                add(step, phones[index].Phone, entryPdf, (float)(entered * betas[slot]));
                add(step, phones[index].Phone, loopPdf, (float)(stayed * betas[slot]));
                double beta = betas[slot] / _scales[step];
                AddAt(earlier, before, beta * likelihoods[step * tying.PdfCount + loopPdf]);
                AddAt(earlier, before - 1, beta * probability * likelihoods[step * tying.PdfCount + entryPdf]);
            }

            earlier.CopyTo(betas);
        }

        return total;
    }

    private static void AddAt(Span<double> values, int slot, double value)
    {
        if (slot is >= 0 and < Width)
        {
            values[slot] += value;
        }
    }

    private double Forward(List<PhoneSpan> phones, int firstStep, int step, ReadOnlySpan<float> likelihoods)
    {
        Span<(double Entered, double Stayed)> alphas = _alphas.AsSpan(step * Width, Width);
        alphas.Clear();
        double sum = 0;
        for (int slot = 0, index = _firstPhones[step]; slot < Width && index < phones.Count; slot++, index++)
        {
            if (phones[index].Start - ToleranceSteps <= firstStep + step)
            {
                (int entryPdf, int loopPdf, float probability) = StateOf(phones, index);
                alphas[slot] = (
                    AlphaBefore(step, index - 1) * probability * likelihoods[entryPdf],
                    AlphaBefore(step, index) * likelihoods[loopPdf]);
                sum += alphas[slot].Entered + alphas[slot].Stayed;
            }
        }

        foreach (ref (double Entered, double Stayed) alpha in alphas)
        {
            alpha = (alpha.Entered / sum, alpha.Stayed / sum);
        }

        return sum;
    }

    /// <summary>Before the first step, each state is as likely as in the denominator.</summary>
    private double AlphaBefore(int step, int index) =>
        step == 0 ? 1.0 / tying.EntryPdfs.Length
        : index - _firstPhones[step - 1] is >= 0 and < Width and int slot
            ? _alphas[(step - 1) * Width + slot].Entered + _alphas[(step - 1) * Width + slot].Stayed
            : 0;

    private (int EntryPdf, int LoopPdf, float Probability) StateOf(List<PhoneSpan> phones, int index)
    {
        int PhoneAt(int at) => at < 0 ? BiphoneTying.Silence : phones[at].Phone;

        int state = tying.IndexOf(PhoneAt(index - 1), PhoneAt(index));
        float probability = trigram.After(PhoneAt(index - 2), PhoneAt(index - 1))[PhoneAt(index)];
        return (tying.EntryPdfs[state], tying.LoopPdfs[state], probability);
    }

    private sealed class StartComparer : IComparer<PhoneSpan>
    {
        public static StartComparer Instance { get; } = new();

        public int Compare(PhoneSpan x, PhoneSpan y) => x.Start.CompareTo(y.Start);
    }
}
