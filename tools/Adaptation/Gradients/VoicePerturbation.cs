using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>
/// Vocal tract length, channel and tempo perturbation of compensated bands. A few takes of a word would otherwise be
/// learned by heart.
/// </summary>
internal static class VoicePerturbation
{
    /// <summary>In bands, which lie about 10% apart. More turns one vowel into another.</summary>
    private const double LargestWarp = 1;

    /// <summary>The lowest bands lie further apart than that, so the warp grows over this many.</summary>
    private const double WarpRampBands = 8;

    /// <summary>The colour is a sum of this many cosines over the bands. Finer ones pass for formants.</summary>
    private const int RippleCount = 6;

    private const double RippleDecibels = 3;

    /// <summary>For the whole utterance, and as much again for its parts.</summary>
    private const double LargestLogTempo = 0.25;

    /// <summary>The tempo sways once in about a syllable.</summary>
    private const double SwayFrames = 38;

    public static BandFrame[] Apply(BandFrame[] frames, Random random)
    {
        (double[] sources, double[] colourQ8) = (Warp(random), Colour(random));
        short[] Speak(short[] frameQ8)
        {
            short[] otherQ8 = [.. frameQ8];
            for (int band = 0; band < Frames.BandCount; band++)
            {
                int below = Math.Min((int)sources[band], Frames.BandCount - 2);
                double warpedQ8 = double.Lerp(frameQ8[below], frameQ8[below + 1], sources[band] - below);
                otherQ8[band] = short.CreateSaturating(Math.Round(warpedQ8 + colourQ8[band]));
            }

            return otherQ8;
        }

        return [.. Rhythm(frames.Length, random).Select(i => frames[i] with { BandsQ8 = Speak(frames[i].BandsQ8) })];
    }

    /// <summary>The place that each band is taken from. The low formants need not move as the high ones do.</summary>
    private static double[] Warp(Random random)
    {
        (double shift, double bend) = (random.Between(-1, 1), random.Between(-0.5, 0.5));
        return
        [
            .. from band in Enumerable.Range(0, Frames.BandCount)
               let move = shift * Math.Min((band + 1) / WarpRampBands, 1)
                   + bend * Math.Sin(Math.Tau * band / Frames.BandCount)
               select Math.Clamp(band + LargestWarp * move, 0, Frames.BandCount - 1),
        ];
    }

    private static double[] Colour(Random random)
    {
        double[] colourQ8 = new double[Frames.BandCount];
        for (int ripple = 1; ripple <= RippleCount; ripple++)
        {
            double heightQ8 = random.Between(-1, 1) * Decibels.ToQ8(RippleDecibels);
            for (int band = 0; band < colourQ8.Length; band++)
            {
                colourQ8[band] += heightQ8 * double.CosPi(ripple * (band + 0.5) / colourQ8.Length);
            }
        }

        return colourQ8;
    }

    /// <summary>The frames to take, in order. They are no more than an utterance may hold.</summary>
    private static IEnumerable<int> Rhythm(int frameCount, Random random)
    {
        (double tempo, double sway) = (random.Between(-1, 1), random.NextDouble());
        double phase = random.Between(0, Math.Tau);
        double slowest = (double)frameCount / Noise.Utterance.MaxFrames;
        for (double time = 0; time <= frameCount - 1;)
        {
            yield return (int)Math.Round(time);
            double logTempo = LargestLogTempo * (tempo + sway * Math.Sin(phase + Math.Tau * time / SwayFrames));
            time += Math.Max(Math.Exp(logTempo), slowest);
        }
    }
}
