using Earshot.Compensation;
using Earshot.Features;
using Earshot.Tools.Adaptation.Gradients;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>RATZ: corrections that bring far bands nearest to close ones (Pan and Waibel, eq. 2.5).</summary>
internal static class Ratz
{
    /// <summary>A correction stays zero with the weight of this many frames, which steadies one that has few.</summary>
    private const double PriorFrames = 20;

    public static Model Adapt(Model model, FramePairs[] pairs, IProgressDisplay progress)
    {
        (short[], short[])[] frames =
            [.. pairs.SelectMany(own => own.Far.Zip(own.Close, (far, close) => (far.BandsQ8, close.BandsQ8)))];
        return model.With(model.FrontEnd with { Corrections = Fit(frames, progress) });
    }

    internal static BandCorrections Fit((short[] FarQ8, short[] CloseQ8)[] frames, IProgressDisplay progress)
    {
        CorrectionMixture mixture = CorrectionMixture.Fit([.. frames.Select(frame => frame.FarQ8)], progress);
        BandCorrections none = mixture.With((_, _) => 0);
        (double[] counts, double[,] sumsQ8) = (new double[mixture.Count], new double[mixture.Count, Frames.BandCount]);
        foreach ((short[] farQ8, short[] closeQ8) in frames)
        {
            foreach ((int k, float share) in CorrectionMixture.SharesOf(none, farQ8).Index())
            {
                counts[k] += share;
                for (int band = 0; band < Frames.BandCount; band++)
                {
                    sumsQ8[k, band] += share * (closeQ8[band] - farQ8[band]);
                }
            }
        }

        return mixture.With((k, band) => sumsQ8[k, band] / (counts[k] + PriorFrames));
    }
}
