using Earshot.Compensation;
using Earshot.Features;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>RATZ: corrections that bring far bands nearest to close ones (Pan and Waibel, eq. 2.5).</summary>
internal static class Ratz
{
    /// <summary>A correction stays zero with the weight of this many frames, which steadies one that has few.</summary>
    private const double PriorFrames = 20;

    public static Model Adapt(Model model, Segment[] segments, IProgressDisplay progress)
    {
        // The close microphone does not have the far one's colour, so its bands are not equalised.
        FrontEnd plain = model.FrontEnd with { Mfcc = ModelTables.Mfcc, Corrections = null };
        (short[], short[])[][] pairs = Shards.Map(
            Array.FindAll(segments, segment => segment.Close is not null),
            () => (Far: AdaptationExample.CreateExtractor(model.FrontEnd), Close: new FeatureExtractor(plain)),
            (bands, own) => own.Frames(bands.Far)
                .Zip(bands.Close.SpokenFrames(own.Close!, own.Spoken), (far, close) => (far.BandsQ8, close.BandsQ8))
                .ToArray());
        return model.With(model.FrontEnd with { Corrections = Fit([.. pairs.SelectMany(own => own)], progress) });
    }

    internal static BandCorrections Fit((short[] FarQ8, short[] CloseQ8)[] frames, IProgressDisplay progress)
    {
        var mixture = new CorrectionMixture([.. frames.Select(frame => frame.FarQ8)], progress);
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
