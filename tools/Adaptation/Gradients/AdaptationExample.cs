using Earshot.Compensation;
using Earshot.Features;
using Earshot.Graph;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>An example: a segment's compensated frames, which no method but the equaliser changes.</summary>
/// <param name="Numerator">The paths that say its words.</param>
internal sealed record AdaptationExample(BandFrame[] Frames, DecodingGraph Numerator)
{
    /// <summary>
    /// For teacher-student learning: a network's embeddings of the same moments, from a close microphone.
    /// </summary>
    public float[] Teacher { get; init; } = [];

    /// <summary>For a method that labels the frames once: each one's state.</summary>
    public int[] Alignment { get; init; } = [];

    /// <summary>Its bands come before any corrections, which a method may change.</summary>
    public static FeatureExtractor CreateExtractor(FrontEnd frontEnd) => new(frontEnd with { Corrections = null });

    /// <summary>The features that the device would make of these frames.</summary>
    public FeatureFrames ToFeatures(FrontEnd frontEnd)
    {
        var features = new FeatureFrames(Frames.Length);
        for (int frame = 0; frame < Frames.Length; frame++)
        {
            Frames[frame].CopyTo(features[frame]);
            if (frontEnd.Corrections is BandCorrections corrections)
            {
                FeatureStream.Correct(features[frame], corrections, frontEnd.Math);
            }

            frontEnd.Mfcc.Dct.Apply(features[frame].CompensatedBandsQ8, features[frame].CepstraQ5);
        }

        features.Complete(Frames.Length, ..);
        return features;
    }
}
