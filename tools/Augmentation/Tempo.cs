using System.Numerics.Tensors;
using MathNet.Numerics;

namespace Earshot.Tools.Augmentation;

/// <summary>Time-scale modification by waveform-similarity overlap-add (WSOLA): the pitch and formants stay.</summary>
internal static class Tempo
{
    private const int Hop = Waveform.Rate / 100;

    /// <summary>The search spans a period of a deep voice.</summary>
    private const int Reach = Hop / 2;

    private static readonly float[] Rising = [.. Window.HannPeriodic(2 * Hop).Take(Hop).Select(value => (float)value)];

    /// <param name="tempo">Over 1 is faster.</param>
    public static float[] Change(float[] samples, double tempo)
    {
        float[] padded = new float[Reach + samples.Length + Reach + 3 * Hop];
        samples.CopyTo(padded, Reach);
        int length = (int)(samples.Length / tempo);
        float[] result = new float[length + Hop];
        for (int at = 0, next = Reach; at < length; at += Hop)
        {
            // Each piece fades from the natural sequel of the last to the most similar place near where it is due.
            ReadOnlySpan<float> sequel = padded.AsSpan(next, Hop);
            int best = at == 0 ? next : MostSimilar(sequel, padded, (int)(at * tempo));
            TensorPrimitives.Lerp(sequel, padded.AsSpan(best, Hop), Rising, result.AsSpan(at, Hop));
            next = best + Hop;
        }

        return result[..length];
    }

    private static int MostSimilar(ReadOnlySpan<float> wanted, float[] samples, int first)
    {
        (int best, float highest) = (first, float.MinValue);
        float energy = TensorPrimitives.SumOfSquares<float>(samples.AsSpan(first, Hop));
        for (int at = first; at <= first + 2 * Reach; at++)
        {
            float similarity = TensorPrimitives.Dot(wanted, samples.AsSpan(at, Hop)) / MathF.Sqrt(energy + 1e-9f);
            (best, highest) = similarity > highest ? (at, similarity) : (best, highest);
            energy = Math.Max(energy + samples[at + Hop] * samples[at + Hop] - samples[at] * samples[at], 0);
        }

        return best;
    }
}
