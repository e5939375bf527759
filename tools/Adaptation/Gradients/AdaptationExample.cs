using Earshot.Features;
using Earshot.Graph;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>An example: a segment's compensated bands, which no method but the equaliser changes.</summary>
/// <param name="BandsQ8">For each frame, cleaned and padded.</param>
/// <param name="Numerator">The paths that say its words.</param>
internal sealed record AdaptationExample(short[][] BandsQ8, DecodingGraph Numerator)
{
    /// <summary>Its bands come before any corrections, which a method may change.</summary>
    public static FeatureExtractor CreateExtractor(FrontEnd frontEnd) => new(frontEnd with { Corrections = null });

    /// <summary>The compensated bands and the cepstra that the device would make of these, with no noise.</summary>
    public FeatureFrames ToFeatures(FrontEnd frontEnd)
    {
        var features = new FeatureFrames(BandsQ8.Length);
        for (int frame = 0; frame < BandsQ8.Length; frame++)
        {
            Span<short> correctedQ8 = features[frame].CompensatedBandsQ8;
            BandsQ8[frame].CopyTo(correctedQ8);
            frontEnd.Corrections?.Apply(correctedQ8, frontEnd.Math);
            frontEnd.Mfcc.Dct.Apply(correctedQ8, features[frame].CepstraQ5);
        }

        features.Complete(BandsQ8.Length, ..);
        return features;
    }
}
