using Earshot.Features;
using Earshot.Graph;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>A lesson or a variation of it, after the stages that no method but the equaliser changes.</summary>
/// <param name="BandsQ8">For each frame, cleaned and padded.</param>
/// <param name="Sentence">The paths that say its words.</param>
internal sealed record Exercise(short[][] BandsQ8, DecodingGraph Sentence)
{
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

        features.Cepstra.Complete(BandsQ8.Length);
        return features;
    }
}
