using System.Numerics.Tensors;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Augmentation;

/// <summary>
/// Babble noise, made of the training clips played backwards so that it sounds like speech and holds no word.
/// </summary>
internal static class Babble
{
    private const int Length = 120 * Waveform.Rate;

    /// <summary>A small crowd and a large one.</summary>
    public static float[][] Make(Clip[] clips, Random random) => [Make(clips, 15, random), Make(clips, 40, random)];

    private static float[] Make(Clip[] clips, int clipsAtOnce, Random random)
    {
        float[] crowd = new float[Length];
        for (int added = 0; added < clipsAtOnce * Length;)
        {
            short[] samples = random.Pick(clips).Samples;
            float[] voice = Waveform.FromPcm(samples.Length > Length ? samples[..Length] : samples);
            Array.Reverse(voice);
            Span<float> place = crowd.AsSpan(random.Next(Length - voice.Length), voice.Length);
            TensorPrimitives.MultiplyAdd(voice, 1 / (TensorPrimitives.Norm<float>(voice) + 1e-3f), place, place);
            added += Math.Max(voice.Length, 1);
        }

        return crowd;
    }
}
