using Earshot.Acoustics.Neural;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Recipes;

/// <summary>
/// The causal front end of a new network: its settings, and a prior of clean speech at the running level.
/// </summary>
internal static class FrontEndTrainer
{
    /// <summary>More than Gaussians can bear: the network sees what was taken off, and forgives the flicker.</summary>
    private const double LargestAttenuationDecibels = 20;

    /// <summary>With no prior worth the name, for stages that compensate nothing.</summary>
    public static FrontEnd Plain { get; } = Create(Mixtures.Standard(1, Frames.BandStride), attenuationDecibels: 0);

    /// <param name="compensates">If not, MMSE may take nothing off.</param>
    public static FrontEnd Train(
        IEnumerable<Excerpt> excerpts, bool compensates, Random random, IProgressDisplay progress)
    {
        List<float[]> frames = [];
        (FeatureStream stream, var features) = (new FeatureStream(Plain, compensator: null), new FeatureFrames(1));
        NoisyFrameStream player = Plain.CreateStream(frame =>
        {
            stream.Process(frame, new short[Frames.BandStride], features[0]);
            frames.AddRange(frame.IsSilent ? [] : [FeatureExtractor.ToNats([.. features[0].NoisyBandsQ8])]);
        });
        foreach (Excerpt excerpt in excerpts)
        {
            int start = frames.Count;
            stream.Reset();
            player.Accept(excerpt.Samples);
            player.Finish();

            // Before the speech, the running level is that of the room, which would pass for a sound of speech.
            frames.RemoveRange(start, Math.Min(excerpt.Phones()[1].Start, frames.Count - start));
        }

        Mixtures prior = PriorTrainer.Fit([.. frames], PriorTrainer.Doublings, random, progress);
        return Create(prior, compensates ? LargestAttenuationDecibels : 0);
    }

    private static FrontEnd Create(Mixtures prior, double attenuationDecibels)
    {
        var settings =
            new CompensationSettings(nBest: 4, Decibels.ToQ8(attenuationDecibels), NetworkInput.FloorDepthQ8);
        return GmmQuantizer.QuantizeFeatures(settings, prior, new Rounder()) with { IsCausal = true };
    }
}
